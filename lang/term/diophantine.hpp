// The arithmetic of AC unification: one homogeneous linear equation over the natural numbers.
//
// Each solution is a sum of minimal ones, of which there are finitely many: the basis.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lang/term/function_ref.hpp"

namespace valley {

/// A value for each unknown.
using Solution = std::vector<std::uint32_t>;

/// The minimal solutions, other than 0, of the equation that sets the sum of `coefficients[i] * x[i]` to 0. It is
/// Fortenbacher's search: a vector grows on the side that is behind. `may_grow(x, i)` says whether adding 1 to `x[i]`
/// is of interest, and must not refuse a vector that lies below one it allows. No budget sees its memory, so it throws
/// std::bad_alloc beyond about 128 MiB.
std::vector<Solution> diophantine_basis(std::span<const std::int64_t> coefficients,
                                        FunctionRef<bool(const Solution&, std::size_t)> may_grow);

/// The subsets of a basis whose sum is at least 1 for every unknown, and exactly 1 for the first `exact` of them.
class Covers {
 public:
  Covers(std::vector<Solution> basis, std::size_t unknowns, std::size_t exact);

  /// Moves to the next subset, the first time to the first. False if there is none. `tick` is called at each step.
  bool next(FunctionRef<void()> tick);
  /// Places in the basis.
  const std::vector<std::size_t>& chosen() const { return chosen_; }
  const Solution& operator[](std::size_t place) const { return basis_[place]; }

 private:
  bool fits(std::size_t place) const;
  bool can_do_without(std::size_t place) const;
  bool backtrack();

  std::vector<Solution> basis_;
  std::size_t exact_;
  /// For each unknown: one past the last place that can cover it.
  std::vector<std::size_t> ends_;
  std::vector<std::uint32_t> sums_;
  std::vector<std::size_t> chosen_;
  std::size_t place_ = 0;
  bool started_ = false;
};

}  // namespace valley
