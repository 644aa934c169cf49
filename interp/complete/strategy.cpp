#include "interp/complete/strategy.hpp"

#include <algorithm>
#include <tuple>

namespace valley::prover {
namespace {

bool dominates(Flat side, Row terms, order::Order& order) {
  for (const Flat term : terms) {
    if (!order.greater(side, term)) return false;
  }
  return true;
}

/// Of the conditions that the left side does not dominate, the one with most symbols: it has the fewest solutions.
std::uint32_t select_condition(const Clause& clause, order::Order& order) {
  std::tuple<bool, std::ptrdiff_t> best{false, -1};
  std::uint32_t selected = 0;
  for (std::uint32_t i = 0; i < clause.conditions; ++i) {
    const auto [left, right] = clause.condition(i);
    const std::tuple merit{!dominates(clause.left(), {left.begin(), right.end()}, order),
                           std::count_if(left.begin(), right.end(), [](Cell cell) { return !cell.is_variable(); })};
    if (merit > best) std::tie(best, selected) = std::pair(merit, i);
  }
  return selected;
}

/// Only unconditional equations superpose and narrow.
bool applies_under_unit_strategy(const Clause& clause) { return clause.conditions == 0; }

/// So do conditional ones whose conditions are smaller than what they rewrite.
bool applies_under_decreasing_strategy(const Role& role) { return role.is_decreasing; }

}  // namespace

bool orient(Clause& clause, order::Order& order) {
  if (order.greater(clause.left(), clause.right())) return true;
  if (!order.greater(clause.right(), clause.left())) return false;
  clause.reverse();
  return true;
}

Role assign_role(Clause& clause, Strategy strategy, order::Order& order) {
  if (clause.is_goal()) return {.selected = select_condition(clause, order)};
  Role role{.is_oriented = orient(clause, order)};
  role.is_decreasing = dominates(clause.left(), clause.premise(), order) &&
                       (role.is_oriented || dominates(clause.right(), clause.premise(), order));
  const bool applies =
      strategy == Strategy::Unit ? applies_under_unit_strategy(clause) : applies_under_decreasing_strategy(role);
  if (!applies) role.selected = select_condition(clause, order);
  return role;
}

}  // namespace valley::prover
