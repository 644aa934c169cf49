// Boolean circuits and unsigned arithmetic, as clauses for CaDiCaL (Tseitin's encoding).
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "interp/order/meter.hpp"

namespace valley::order {

/// A literal: its negation is its negative.
using Bit = int;
inline constexpr Bit kTrue = 1;
inline constexpr Bit kFalse = -1;

/// From the lowest bit up.
using Bits = std::vector<Bit>;

class Circuit {
 public:
  explicit Circuit(Meter& meter);
  ~Circuit();

  /// An unknown, for which the solver tries `liked` first.
  Bit input(bool liked);
  Bits input(std::uint64_t liked, std::size_t width);
  static Bits constant(std::uint64_t value);

  Bit all(std::vector<Bit> bits);
  Bit any(std::vector<Bit> bits);
  /// The same for two, with one gate however often it is asked for.
  Bit both(Bit a, Bit b);
  Bit either(Bit a, Bit b) { return -both(-a, -b); }
  Bit choose(Bit test, Bit then, Bit otherwise);
  Bits add(const Bits& a, const Bits& b);
  Bits scale(const Bits& a, std::uint64_t factor);
  Bit greater(const Bits& a, const Bits& b);

  void require(Bit bit);
  /// Requires `bit` if a search of so many conflicts finds that all that is required allows it. Throws LimitReached.
  bool try_to_require(Bit bit, int conflicts = 300);
  /// The number of its inputs and gates.
  std::size_t size() const { return static_cast<std::size_t>(last_); }

  /// Inputs have these values in the solution that the last successful `try_to_require` found.
  bool value(Bit bit) const;
  std::uint64_t value(const Bits& bits) const;

 private:
  class Solver;

  void add_clause(std::span<const Bit> clause);
  Bit differ(Bit a, Bit b);
  Bit majority(Bit a, Bit b, Bit c);

  Meter& meter_;
  std::unique_ptr<Solver> solver_;
  Bit last_ = kTrue;
  std::unordered_map<std::uint64_t, Bit> conjunctions_;
  std::vector<bool> solution_;
};

}  // namespace valley::order
