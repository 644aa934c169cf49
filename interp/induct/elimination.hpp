// Refutes linear constraints over the rationals: Gaussian elimination for the equations, and that of Fourier and
// Motzkin for the rest. Each derived row remembers which multiples of the constraints it is the sum of.
#pragma once

#include <optional>
#include <vector>

#include "interp/induct/meter.hpp"
#include "interp/induct/polynomial.hpp"

namespace valley::induct {

/// All throw Overflow.
class Elimination {
 public:
  Elimination(const std::vector<Constraint>& constraints, Meter& meter);

  /// A factor for each constraint, and one for `further`, which add up to something absurd.
  std::optional<std::vector<std::int64_t>> refute(const Constraint& further);

  /// The same for two sums that the equations make equal: a denominator, and a numerator without their pivots.
  std::pair<std::int64_t, Sum> normal_form(const Sum& sum) const;
  bool has_inequalities() const { return !inequalities_.empty(); }

 private:
  struct Row {
    Constraint constraint;
    /// By the places of the constraints.
    Sum origin;
  };

  /// A positive multiple of `row`, plus the multiple of `by` that cancels the column.
  static Row cancel(const Row& row, const Row& by, std::uint32_t column);
  Row reduce(Row row) const;
  std::optional<Row> find_absurd(std::vector<Row> rows);

  Meter& meter_;
  std::uint32_t count_;
  /// The last column of each is its pivot, which no later one has.
  std::vector<Row> equations_;
  std::vector<Row> inequalities_;
};

}  // namespace valley::induct
