#include "interp/induct/elimination.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace valley::induct {
namespace {

/// Each elimination can square the number of rows.
constexpr std::size_t kMostRows = 200;

std::int64_t common_divisor(const Sum& sum, std::int64_t start) {
  for (const auto& [column, value] : sum) start = std::gcd(start, value);
  return start;
}

void divide(Sum& sum, std::int64_t divisor) {
  for (auto& [column, value] : sum) value /= divisor;
}

}  // namespace

Elimination::Elimination(const std::vector<Constraint>& constraints, Meter& meter)
    : meter_(meter), count_(static_cast<std::uint32_t>(constraints.size())) {
  for (const bool takes_equations : {true, false}) {
    for (std::uint32_t i = 0; i < count_; ++i) {
      if ((constraints[i].sign == Constraint::Sign::Zero) != takes_equations) continue;
      meter_.charge(1 + equations_.size());
      Row row = reduce({constraints[i], {{i, 1}}});
      if (row.constraint.is_absurd()) {
        inequalities_.push_back(std::move(row));
      } else if (!is_constant(row.constraint.sum)) {
        (takes_equations ? equations_ : inequalities_).push_back(std::move(row));
      }
    }
  }
}

Elimination::Row Elimination::cancel(const Row& row, const Row& by, std::uint32_t column) {
  const std::int64_t pivot = coefficient(by.constraint.sum, column);
  const std::int64_t own = coefficient(row.constraint.sum, column);
  const std::int64_t a = std::abs(pivot);
  const std::int64_t b = pivot > 0 ? -own : own;
  Row result{{combine(a, row.constraint.sum, b, by.constraint.sum), std::max(row.constraint.sign, by.constraint.sign)},
             combine(a, row.origin, b, by.origin)};
  if (const std::int64_t divisor = common_divisor(result.origin, common_divisor(result.constraint.sum, 0));
      divisor > 1) {
    divide(result.constraint.sum, divisor);
    divide(result.origin, divisor);
  }
  return result;
}

Elimination::Row Elimination::reduce(Row row) const {
  for (const Row& equation : equations_) {
    const std::uint32_t pivot = equation.constraint.sum.back().first;
    if (coefficient(row.constraint.sum, pivot) != 0) row = cancel(row, equation, pivot);
  }
  return row;
}

std::pair<std::int64_t, Sum> Elimination::normal_form(const Sum& sum) const {
  Row given{.constraint = {sum}};
  given.origin = {{count_, 1}};
  Row row = reduce(std::move(given));
  const std::int64_t denominator = coefficient(row.origin, count_);
  const std::int64_t divisor = common_divisor(row.constraint.sum, denominator);
  divide(row.constraint.sum, divisor);
  return {denominator / divisor, std::move(row.constraint.sum)};
}

std::optional<std::vector<std::int64_t>> Elimination::refute(const Constraint& further) {
  meter_.charge(2 + 2 * inequalities_.size());
  Row added = reduce({further, {{count_, 1}}});
  std::optional<Row> absurd = added;
  if (!added.constraint.is_absurd()) {
    std::vector<Row> rows = inequalities_;
    if (added.constraint.sign != Constraint::Sign::Zero) {
      rows.push_back(std::move(added));
    } else if (!is_constant(added.constraint.sum)) {
      const std::uint32_t pivot = added.constraint.sum.back().first;
      for (Row& row : rows) row = cancel(row, added, pivot);
    }
    absurd = find_absurd(std::move(rows));
  }
  if (!absurd) return std::nullopt;
  std::vector<std::int64_t> factors(count_ + 1);
  for (const auto& [place, factor] : absurd->origin) factors[place] = factor;
  return factors;
}

std::optional<Elimination::Row> Elimination::find_absurd(std::vector<Row> rows) {
  while (!rows.empty() && rows.size() <= kMostRows) {
    std::map<std::uint32_t, std::pair<std::size_t, std::size_t>> signs;
    for (const Row& row : rows) {
      if (row.constraint.is_absurd()) return row;
      for (const auto& [column, value] : row.constraint.sum) ++(value > 0 ? signs[column].first : signs[column].second);
    }
    signs.erase(0);
    if (signs.empty()) break;
    const auto cost = [](const auto& entry) { return entry.second.first * entry.second.second; };
    const std::uint32_t column = std::ranges::min_element(signs, {}, cost)->first;
    std::vector<Row> next;
    for (Row& row : rows) {
      const std::int64_t value = coefficient(row.constraint.sum, column);
      for (const Row& other : rows) {
        if (value > 0 && coefficient(other.constraint.sum, column) < 0) next.push_back(cancel(row, other, column));
      }
      if (value == 0) next.push_back(row);
    }
    meter_.charge(2 * next.size());
    rows = std::move(next);
  }
  return std::nullopt;
}

}  // namespace valley::induct
