#include "interp/complete/contraction.hpp"

#include <algorithm>
#include <utility>

namespace valley::prover {
namespace {

constexpr std::size_t kLongestChain = 20'000;
constexpr std::size_t kMostRecordedBytes = std::size_t{150} << 20U;

bool is_among_conditions(Sides equation, const Clause& clause, std::uint32_t except) {
  for (std::uint32_t i = 0; i < clause.conditions; ++i) {
    if (i != except && clause.condition(i).is_same_equation(equation)) return true;
  }
  return false;
}

}  // namespace

bool Contractor::estimate(Clause& clause) {
  plain_rules_only_ = true;
  proof_ = nullptr;
  return contract(clause);
}

bool Contractor::simplify(Clause& clause) {
  plain_rules_only_ = false;
  proof_ = nullptr;
  return contract(clause);
}

bool Contractor::simplify(Clause& clause, Reason& proof) {
  plain_rules_only_ = false;
  proof_ = &proof;
  return contract(clause);
}

bool Contractor::contract(Clause& clause) {
  for (std::uint32_t i = 0; i < clause.conditions;) {
    i = eliminate_variable(clause, i) || simplify_condition(clause, i) ? 0 : i + 1;
  }
  return clause.is_goal() || compose(clause);
}

/// A condition `x = t` has one most general solution, so reflecting it loses nothing.
bool Contractor::eliminate_variable(Clause& clause, std::uint32_t number) {
  Sides sides = clause.condition(number);
  if (!sides.left.is_variable()) sides = sides.reversed();
  if (!sides.left.is_variable() || sides.right.has_variable(sides.left.variable())) return false;
  // The condition is trivial now, so the old proof serves for this instance until the condition is deleted.
  clause.cells = substitute(clause.cells, sides.left.variable(), sides.right);
  return true;
}

bool Contractor::simplify_condition(Clause& clause, std::uint32_t number) {
  const Sides old = clause.condition(number);
  const Scope scope = scope_without(clause, number);
  normal_.clear();
  Chain left = normalise(old.left, scope);
  Chain right = normalise(old.right, scope);
  const Sides sides{Flat(normal_), Flat(normal_).next()};
  const bool is_trivial = sides.left == sides.right;
  const bool is_needless = is_trivial || is_among_conditions(sides, clause, number);
  if (!is_needless && sides.left == old.left && sides.right == old.right) return false;

  Chain chain;
  if (proof_ != nullptr) {
    if (!is_trivial) left = joined(std::move(left), derivations_.assume(sides));
    chain = derivations_.apply(*proof_, clause);
    chain.steps[0].premises[number] = joined(std::move(left), reversed(std::move(right)));
  }
  if (is_needless) normal_.clear();
  clause.set_condition(number, normal_);
  if (proof_ != nullptr) *proof_ = derivations_.add(clause, std::move(chain));
  return true;
}

bool Contractor::compose(Clause& clause) {
  const Scope scope = scope_without(clause, clause.conditions);
  normal_.clear();
  Chain left = normalise(clause.left(), scope);
  Chain right = normalise(clause.right(), scope);
  const Sides sides{Flat(normal_), Flat(normal_).next()};
  if (sides.left == sides.right || is_among_conditions(sides, clause, clause.conditions)) return false;

  if (!left.steps.empty() || !right.steps.empty()) {
    Chain chain = joined(reversed(std::move(left)), derivations_.apply(*proof_, clause));
    *proof_ = derivations_.add(clause, joined(std::move(chain), std::move(right)));
  }
  for (const Flat side : clause.premise()) append(normal_, side);
  clause.cells.swap(normal_);
  return true;
}

Scope Contractor::scope_without(const Clause& clause, std::uint32_t condition) {
  assumptions_.clear();
  for (std::uint32_t i = 0; i < clause.conditions; ++i) {
    if (i == condition) continue;
    const Sides sides = clause.condition(i);
    if (order_.greater(sides.left, sides.right)) {
      assumptions_.push_back(sides);
    } else if (order_.greater(sides.right, sides.left)) {
      assumptions_.push_back(sides.reversed());
    }
  }
  return {.assumptions = assumptions_, .plain_rules_only = plain_rules_only_};
}

/// Appends the normal form to `normal_`. The chain is empty unless steps are recorded.
Chain Contractor::normalise(Flat term, const Scope& scope) {
  if (proof_ == nullptr) {
    rewriter_.normalise(term, scope, normal_);
    return {};
  }
  Cells cells = copy_of(term);
  Chain chain = trace(cells, scope);
  // It is normal already, but modulo AC it must come out in the same cells as without a proof.
  rewriter_.normalise(Flat(cells), scope, normal_);
  return chain;
}

Chain Contractor::trace(Cells& term, const Scope& scope) {
  Chain chain{derivations_.intern(Flat(term))};
  trace_at(term, 0, scope, chain);
  return chain;
}

/// Takes the steps that the rewriter takes, one by one.
void Contractor::trace_at(Cells& term, std::uint32_t offset, const Scope& scope, Chain& chain) {
  check_depth();
  while (!term[offset].is_variable()) {
    const Letter head = term[offset].head;
    for (std::uint32_t at = offset + 1; at < offset + term[offset].size;) {
      const bool is_within_nest = term[at].head == head && theories_.is_ac(head);
      if (!is_within_nest) trace_at(term, at, scope, chain);
      at += is_within_nest ? 1 : term[at].size;
    }
    const std::optional<Contraction> contraction = rewriter_.contract(Flat(&term[offset]), scope);
    if (!contraction) return;
    meter_.tick(term.size());
    if (chain.steps.size() > kLongestChain || derivations_.bytes() > kMostRecordedBytes) throw TooDeep();
    Step step{.reason = contraction->fact ? facts_[*contraction->fact].proof : Reason{Reason::Kind::Condition}};
    for (std::uint32_t i = 0; i < contraction->instance.conditions; ++i) {
      Cells left = copy_of(contraction->instance.condition(i).left);
      Cells right = copy_of(contraction->instance.condition(i).right);
      step.premises.push_back(joined(trace(left, scope), reversed(trace(right, scope))));
    }
    replace(term, offset, contraction->instance.right());
    step.result = derivations_.intern(Flat(term));
    chain.steps.push_back(std::move(step));
  }
}

}  // namespace valley::prover
