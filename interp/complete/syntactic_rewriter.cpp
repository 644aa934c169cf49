// Rewriting where no letter has a theory.
//
// A term is normalised while it is copied onto a stack of cells, arguments first. When a rule matches what has just
// been built, its right side is built above that in the same way, and then moved down over it. The images of
// variables are normal already, so they are only copied. Nothing is allocated.
#include <algorithm>
#include <utility>

#include "interp/complete/discrimination_tree.hpp"
#include "interp/complete/rewriter.hpp"

namespace valley::prover {
namespace {

constexpr std::size_t kCells = 1U << 21U;
constexpr std::size_t kImages = 1U << 18U;

class SyntacticRewriter final : public Rewriter {
 public:
  SyntacticRewriter(order::Order& order, std::vector<Sort> sorts, order::Meter& meter)
      : Rewriter(order, std::move(sorts), meter) {}

  void normalise(Flat term, const Scope& scope, Cells& out) override;
  std::optional<Contraction> contract(Flat term, const Scope& scope) override;
  bool has_inner_redex(Flat term) override;

 private:
  void insert(std::uint32_t number) override { tree_of(number).insert(directions()[number].clause.left(), number); }
  void erase(std::uint32_t number) override { tree_of(number).erase(directions()[number].clause.left(), number); }
  DiscriminationTree& tree_of(std::uint32_t number) { return directions()[number].is_plain() ? plain_ : others_; }

  void begin(const Scope& scope);
  void push(Flat term);
  void push_instance(Flat pattern, const Flat* images);
  void push_normal(Flat pattern, const Flat* images);
  void reduce_root(Cell* start);
  Flat assumed_reduct(Flat term) const;
  const Direction* find(Flat term);
  bool permits(const Direction& direction, Flat term);
  bool conditions_hold(const Direction& direction);

  DiscriminationTree plain_;
  DiscriminationTree others_;

  const Scope* scope_ = nullptr;
  /// Two stacks that never move, since they point into each other. A page is touched only once it is needed.
  std::unique_ptr<Cell[]> cells_ = std::make_unique_for_overwrite<Cell[]>(kCells);
  std::unique_ptr<Flat[]> images_ = std::make_unique_for_overwrite<Flat[]>(kImages + kLargestClause);
  Cell* top_ = nullptr;
  Flat* frame_ = nullptr;
};

void SyntacticRewriter::begin(const Scope& scope) {
  scope_ = &scope;
  top_ = cells_.get();
  frame_ = images_.get();
}

inline void SyntacticRewriter::push(Flat term) {
  if (top_ + term.size() >= cells_.get() + kCells) throw TooDeep();
  if (term.size() == 1) {
    *top_++ = *term.begin();
  } else {
    top_ = std::copy(term.begin(), term.end(), top_);
  }
}

void SyntacticRewriter::push_instance(Flat pattern, const Flat* images) {
  if (pattern.is_variable()) return push(images[pattern.variable()]);
  Cell* const start = top_;
  const Cell head{pattern.head(), 1};
  push(Flat(&head));
  for (const Flat argument : pattern.arguments()) push_instance(argument, images);
  start->size = static_cast<std::uint32_t>(top_ - start);
}

/// Without images, variables stand for themselves.
void SyntacticRewriter::push_normal(Flat pattern, const Flat* images) {
  if (pattern.is_variable()) return push(images != nullptr ? images[pattern.variable()] : pattern);
  meter().tick();
  Cell* const start = top_;
  const Cell head{pattern.head(), 1};
  push(Flat(&head));
  for (const Flat argument : pattern.arguments()) push_normal(argument, images);
  start->size = static_cast<std::uint32_t>(top_ - start);
  reduce_root(start);
}

inline void SyntacticRewriter::reduce_root(Cell* start) {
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
  meter().tick(1 + reduct->size / 16);
  top_ = std::copy(reduct, top_, start);
}

inline Flat SyntacticRewriter::assumed_reduct(Flat term) const {
  for (const Sides& assumption : scope_->assumptions) {
    if (assumption.left == term) return assumption.right;
  }
  return {};
}

/// Leaves the matcher at `frame_`.
inline const SyntacticRewriter::Direction* SyntacticRewriter::find(Flat term) {
  if (frame_ >= images_.get() + kImages) throw TooDeep();
  const Direction* found = nullptr;
  const auto is_in_scope = [&](std::uint32_t number) {
    found = &directions()[number];
    return found->fact != scope_->without;
  };
  if (plain_.find(term, frame_, meter(), is_in_scope)) return found;
  if (scope_->plain_rules_only || others_.is_empty()) return nullptr;
  const auto applies = [&](std::uint32_t number) { return is_in_scope(number) && permits(*found, term); };
  return others_.find(term, frame_, meter(), applies) ? found : nullptr;
}

bool SyntacticRewriter::permits(const Direction& direction, Flat term) {
  if (!is_allowed(direction, term.head(), *scope_)) return false;
  if (direction.kind != Direction::Kind::Oriented) {
    Cell* const start = top_;
    push_instance(direction.clause.right(), frame_);
    top_ = start;
    meter().tick(1 + start->size / 4);
    const Flat reduct(start);
    if (reduct == term) return false;
    if (direction.kind == Direction::Kind::Ordered && !order().greater(term, reduct, scope_->ranking)) return false;
  }
  return direction.clause.conditions == 0 || conditions_hold(direction);
}

bool SyntacticRewriter::conditions_hold(const Direction& direction) {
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

void SyntacticRewriter::normalise(Flat term, const Scope& scope, Cells& out) {
  begin(scope);
  push_normal(term, nullptr);
  out.insert(out.end(), cells_.get(), top_);
}

std::optional<Contraction> SyntacticRewriter::contract(Flat term, const Scope& scope) {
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

bool SyntacticRewriter::has_inner_redex(Flat term) {
  return std::any_of(term.begin() + 1, term.end(), [&](const Cell& cell) {
    return !cell.is_variable() && plain_.find(Flat(&cell), images_.get(), meter(), [](std::uint32_t) { return true; });
  });
}

}  // namespace

std::unique_ptr<Rewriter> make_syntactic_rewriter(order::Order& order, std::vector<Sort> sorts, order::Meter& meter) {
  return std::make_unique<SyntacticRewriter>(order, std::move(sorts), meter);
}

}  // namespace valley::prover
