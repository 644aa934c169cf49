#include "interp/complete/rewriter.hpp"

#include <algorithm>
#include <utility>

namespace valley::prover {
namespace {

constexpr std::size_t kCells = 1U << 21U;
constexpr std::size_t kImages = 1U << 18U;

bool only_lowers_variables(Flat left, Flat right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](Cell a, Cell b) { return a == b || (a.is_variable() && b.head == kLeast); });
}

}  // namespace

Rewriter::Rewriter(order::Order& order, std::vector<Sort> sorts, order::Meter& meter)
    : order_(order),
      sorts_(std::move(sorts)),
      meter_(meter),
      cells_(std::make_unique_for_overwrite<Cell[]>(kCells)),
      images_(std::make_unique_for_overwrite<Flat[]>(kImages + kLargestClause)) {}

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
  tree_of(added).insert(added.clause.left(), number);
  directions_of_.emplace(fact, number);
}

void Rewriter::remove(FactId fact) {
  for (auto [at, end] = directions_of_.equal_range(fact); at != end; ++at) {
    Direction& direction = directions_[at->second];
    tree_of(direction).erase(direction.clause.left(), at->second);
    direction.clause = {};
  }
  directions_of_.erase(fact);
}

DiscriminationTree& Rewriter::tree_of(const Direction& direction) {
  return direction.kind == Direction::Kind::Oriented && direction.clause.conditions == 0 ? plain_ : others_;
}

void Rewriter::begin(const Scope& scope) {
  scope_ = &scope;
  top_ = cells_.get();
  frame_ = images_.get();
}

inline void Rewriter::push(Flat term) {
  if (top_ + term.size() >= cells_.get() + kCells) throw TooDeep();
  if (term.size() == 1) {
    *top_++ = *term.begin();
  } else {
    top_ = std::copy(term.begin(), term.end(), top_);
  }
}

void Rewriter::push_instance(Flat pattern, const Flat* images) {
  if (pattern.is_variable()) return push(images[pattern.variable()]);
  Cell* const start = top_;
  const Cell head{pattern.head(), 1};
  push(Flat(&head));
  for (const Flat argument : pattern.arguments()) push_instance(argument, images);
  start->size = static_cast<std::uint32_t>(top_ - start);
}

/// Without images, variables stand for themselves.
void Rewriter::push_normal(Flat pattern, const Flat* images) {
  if (pattern.is_variable()) return push(images != nullptr ? images[pattern.variable()] : pattern);
  meter_.tick();
  Cell* const start = top_;
  const Cell head{pattern.head(), 1};
  push(Flat(&head));
  for (const Flat argument : pattern.arguments()) push_normal(argument, images);
  start->size = static_cast<std::uint32_t>(top_ - start);
  reduce_root(start);
}

inline void Rewriter::reduce_root(Cell* start) {
  Cell* const reduct = top_;
  if (const Flat assumed = assumed_reduct(Flat(start))) {
    push_normal(assumed, nullptr);
  } else if (const Direction* const direction = find(Flat(start))) {
    Flat* const images = std::exchange(frame_, frame_ + direction->variables);
    push_normal(direction->clause.right(), images);
    frame_ = images;
  } else {
    return;
  }
  meter_.tick(1 + reduct->size / 16);
  top_ = std::copy(reduct, top_, start);
}

inline Flat Rewriter::assumed_reduct(Flat term) const {
  for (const Sides& assumption : scope_->assumptions) {
    if (assumption.left == term) return assumption.right;
  }
  return {};
}

/// Leaves the matcher at `frame_`.
inline const Rewriter::Direction* Rewriter::find(Flat term) {
  if (frame_ >= images_.get() + kImages) throw TooDeep();
  const Direction* found = nullptr;
  const auto is_in_scope = [&](std::uint32_t number) {
    found = &directions_[number];
    return found->fact != scope_->without;
  };
  if (plain_.find(term, frame_, meter_, is_in_scope)) return found;
  if (scope_->plain_rules_only || others_.is_empty()) return nullptr;
  const auto applies = [&](std::uint32_t number) { return is_in_scope(number) && permits(*found, term); };
  return others_.find(term, frame_, meter_, applies) ? found : nullptr;
}

bool Rewriter::permits(const Direction& direction, Flat term) {
  if (direction.clause.left().is_variable() && !may_agree(direction.clause.sort, sorts_[term.head()])) return false;
  if (direction.kind == Direction::Kind::Weak && scope_->strict_steps_only) return false;
  if (direction.kind != Direction::Kind::Oriented) {
    Cell* const start = top_;
    push_instance(direction.clause.right(), frame_);
    top_ = start;
    meter_.tick(1 + start->size / 4);
    const Flat reduct(start);
    if (reduct == term) return false;
    if (direction.kind == Direction::Kind::Ordered && !order_.greater(term, reduct, scope_->ranking)) return false;
  }
  return direction.clause.conditions == 0 || conditions_hold(direction);
}

bool Rewriter::conditions_hold(const Direction& direction) {
  Cell* const start = top_;
  Flat* const images = std::exchange(frame_, frame_ + direction.variables);
  bool hold = true;
  for (std::uint32_t i = 0; i < direction.clause.conditions && hold; ++i) {
    const auto [left, right] = direction.clause.condition(i);
    push_normal(left, images);
    push_normal(right, images);
    hold = Flat(start) == Flat(start).next();
    top_ = start;
  }
  frame_ = images;
  return hold;
}

void Rewriter::normalise(Flat term, const Scope& scope, Cells& out) {
  begin(scope);
  push_normal(term, nullptr);
  out.insert(out.end(), cells_.get(), top_);
}

std::optional<Contraction> Rewriter::contract(Flat term, const Scope& scope) {
  begin(scope);
  if (const Flat assumed = assumed_reduct(term)) {
    push(term);
    push(assumed);
    return Contraction{.instance = {.cells = {cells_.get(), top_}}};
  }
  const Direction* const direction = find(term);
  if (direction == nullptr) return std::nullopt;
  for (const Flat side : Row(direction->clause.cells)) push_instance(side, frame_);
  return Contraction{direction->fact, {.cells = {cells_.get(), top_}, .conditions = direction->clause.conditions}};
}

bool Rewriter::has_inner_redex(Flat term) {
  return std::any_of(term.begin() + 1, term.end(), [&](const Cell& cell) {
    return !cell.is_variable() && plain_.find(Flat(&cell), images_.get(), meter_, [](std::uint32_t) { return true; });
  });
}

}  // namespace valley::prover
