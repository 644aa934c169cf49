// Constraints on unknown bits and small integers, for the SAT solver, and their replay without it.
//
// An order is written once, as a computation on such values. In the search its parameters are unknown, and the
// computation builds a circuit. Then it runs again on the parameters that were found. All values are constants in that
// run, so it is a direct comparison of terms in one definite order, and only its result is believed.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <vector>

#include "interp/order/circuit.hpp"

namespace valley::check {

using order::Bit;
using order::kFalse;
using order::kTrue;

/// In two's complement, from the lowest bit up to the sign.
struct Number {
  order::Bits bits{kFalse};

  static Number of(std::int64_t value);
  bool operator==(const Number&) const = default;
  Bit is_negative() const { return bits.back(); }
  /// Of a constant.
  std::int64_t value() const;
};

/// The formula has outgrown what is worth solving.
struct TooLarge : std::exception {};

class Formula : public order::Circuit {
 public:
  /// Numbers are required to fit in `width` bits and a sign.
  Formula(order::Meter& meter, std::size_t width, std::size_t most_gates)
      : Circuit(meter), width_(width), most_gates_(most_gates) {}

  /// The replay must ask for the same unknowns in the same order.
  Bit unknown();
  Number natural(std::size_t bits);
  Number integer(std::size_t bits);

  Bit implies(Bit a, Bit b) { return either(-a, b); }
  Number sum(const Number& a, const Number& b);
  /// `factor` is not negative.
  Number product(const Number& factor, const Number& b);
  Number select(Bit test, const Number& then, const Number& otherwise);
  Number maximum(const Number& a, const Number& b) { return select(exceeds(a, b), a, b); }
  Bit exceeds(const Number& a, const Number& b);
  Bit reaches(const Number& a, const Number& b) { return -exceeds(b, a); }
  Bit equals(const Number& a, const Number& b) { return both(reaches(a, b), reaches(b, a)); }

  void demand(Bit bit);
  /// From now on the unknowns are the constants of the last solution.
  void start_replay();
  /// Whether all that the replay demanded came out true.
  bool is_confirmed() const { return is_confirmed_; }

 private:
  Number fitted(order::Bits bits);

  std::size_t width_;
  std::size_t most_gates_;
  std::vector<Bit> unknowns_;
  std::optional<std::size_t> replayed_;
  bool is_confirmed_ = true;
};

}  // namespace valley::check
