#include "interp/complete/rewriter.hpp"

#include <algorithm>
#include <utility>

namespace valley::prover {
namespace {

bool only_lowers_variables(Flat left, Flat right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](Cell a, Cell b) { return a == b || (a.is_variable() && b.head == kLeast); });
}

}  // namespace

void Rewriter::add(FactId fact, const Clause& clause, bool is_oriented) {
  add_direction(fact, clause);
  if (is_oriented) return;
  Clause reversed = clause;
  reversed.reverse();
  renumber(reversed.cells);
  if (reversed.cells != clause.cells) add_direction(fact, std::move(reversed));
}

void Rewriter::add_direction(FactId fact, Clause clause) {
  renumber(clause.cells);
  const std::uint32_t variables = order::variable_bound(clause.left());
  for (Cell& cell : clause.cells) {
    if (cell.is_variable() && cell.variable() >= variables) cell.head = kLeast;
  }
  const auto [left, right] = clause.conclusion();
  if (left == right) return;
  Direction::Kind kind = only_lowers_variables(left, right) ? Direction::Kind::Weak : Direction::Kind::Ordered;
  if (order_.greater(left, right)) kind = Direction::Kind::Oriented;
  const auto number = static_cast<std::uint32_t>(directions_.size());
  const Direction& added = directions_.emplace_back(Direction{std::move(clause), fact, variables, kind});
  other_directions_ += added.is_plain() ? 0 : 1;
  insert(number);
  directions_of_.emplace(fact, number);
}

void Rewriter::remove(FactId fact) {
  for (auto [at, end] = directions_of_.equal_range(fact); at != end; ++at) {
    Direction& direction = directions_[at->second];
    other_directions_ -= direction.is_plain() ? 0 : 1;
    erase(at->second);
    direction.clause = {};
  }
  directions_of_.erase(fact);
}

std::unique_ptr<Rewriter> make_rewriter(order::Order& order, std::vector<Sort> sorts, const order::Theories& theories,
                                        order::Meter& meter) {
  return theories.is_empty() ? make_syntactic_rewriter(order, std::move(sorts), meter)
                             : make_ac_rewriter(order, std::move(sorts), theories, meter);
}

}  // namespace valley::prover
