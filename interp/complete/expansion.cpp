#include "interp/complete/expansion.hpp"

#include <utility>

namespace valley::prover {
namespace {

constexpr std::uint32_t kInto = 0;
constexpr std::uint32_t kFrom = 1;

}  // namespace

bool Expander::overlaps(Place from, Flat term) {
  const Clause& clause = facts_[from.fact].clause;
  const Flat left = clause.at(from.offset);
  // Nothing is below it.
  if (term.head() == kLeast) return false;
  if (left.is_variable() && !may_agree(clause.sort, sorts_[term.head()])) return false;
  return unifier_.unify({left, kFrom}, {term, kInto});
}

bool Expander::expand(Overlap overlap, Clause& result) {
  const Fact& from = facts_[overlap.from.fact];
  const Fact& into = facts_[overlap.into.fact];
  if (!overlaps(overlap.from, into.clause.at(overlap.into.offset))) return false;
  if (!from.role.is_oriented && !may_be_greater(from.clause.around(overlap.from.offset), kFrom)) return false;
  return into.role.selected ? narrow(overlap, result) : superpose(overlap, result);
}

bool Expander::superpose(Overlap overlap, Clause& result) {
  const Fact& into = facts_[overlap.into.fact];
  if (!into.role.is_oriented && !may_be_greater(into.clause.around(overlap.into.offset), kInto)) return false;
  if (!is_prime(into.clause.at(overlap.into.offset))) return false;
  paramodulate(overlap, result);
  return true;
}

bool Expander::narrow(Overlap overlap, Clause& result) {
  const Clause& into = facts_[overlap.into.fact].clause;
  if (!may_be_greater(into.around(overlap.into.offset), kInto) || !is_prime(into.at(overlap.into.offset))) return false;
  paramodulate(overlap, result);
  return true;
}

std::optional<Fact> Expander::reflect(const Fact& fact, Derivations& derivations) {
  const std::uint32_t selected = *fact.role.selected;
  if (!unifiable(fact.clause.condition(selected))) return std::nullopt;
  Clause result = instance_of(fact.clause, kInto);
  Chain chain = derivations.apply(fact.proof, result);
  chain.steps[0].premises[selected].steps.clear();
  result.set_condition(selected, {});
  const Reason proof = derivations.add(result, std::move(chain));
  return Fact{.clause = std::move(result), .proof = proof, .depth = fact.depth + 1};
}

/// Whether some instance of the left side under the unifier may be greater than that of the right.
bool Expander::may_be_greater(Sides sides, std::uint32_t bank) {
  scratch_.clear();
  unifier_.write({sides.left, bank}, scratch_);
  unifier_.write({sides.right, bank}, scratch_);
  const Flat left(scratch_);
  return left != left.next() && !order_.greater(left.next(), left);
}

/// The critical pair criterion of Kapur, Musser and Narendran (1988): where the redex has a redex inside it, the
/// overlaps with that one are enough.
bool Expander::is_prime(Flat redex) {
  scratch_.clear();
  unifier_.write({redex, kInto}, scratch_);
  return !rewriter_.has_inner_redex(Flat(scratch_));
}

void Expander::paramodulate(Overlap overlap, Clause& result) {
  const Clause& from = facts_[overlap.from.fact].clause;
  const Clause& into = facts_[overlap.into.fact].clause;
  const Banked replacement{from.around(overlap.from.offset).right, kFrom};
  result.cells.clear();
  for (const Flat side : Row(into.cells)) {
    unifier_.write({side, kInto}, &into.cells[overlap.into.offset], replacement, result.cells);
  }
  for (const Flat side : from.premise()) unifier_.write({side, kFrom}, result.cells);
  result.conditions = into.conditions + from.conditions;
  result.sort = into.sort;
}

Clause Expander::instance_of(const Clause& clause, std::uint32_t bank) {
  Clause instance{.conditions = clause.conditions, .sort = clause.sort};
  for (const Flat side : Row(clause.cells)) unifier_.write({side, bank}, instance.cells);
  return instance;
}

Reason Expander::justify(Overlap overlap, const Clause& result, Derivations& derivations) {
  const Fact& from = facts_[overlap.from.fact];
  const Fact& into = facts_[overlap.into.fact];
  const Clause peak = instance_of(into.clause, kInto);
  const Sides written = into.clause.around(overlap.into.offset);
  const bool is_on_left = written.left.begin() < written.right.begin();
  const auto changed_side = [&](const Clause& clause) {
    const Sides sides = into.role.selected ? clause.condition(*into.role.selected) : clause.conclusion();
    return derivations.intern(is_on_left ? sides.left : sides.right);
  };

  // From s[l] to s[r].
  Chain replacement = derivations.apply(from.proof, instance_of(from.clause, kFrom));
  replacement.start = changed_side(peak);
  replacement.steps[0].result = changed_side(result);

  Chain chain = derivations.apply(into.proof, peak);
  if (into.role.selected) {
    Chain assumed = derivations.assume(result.condition(*into.role.selected));
    chain.steps[0].premises[*into.role.selected] = is_on_left
                                                       ? joined(std::move(replacement), std::move(assumed))
                                                       : joined(std::move(assumed), reversed(std::move(replacement)));
  } else {
    chain = is_on_left ? joined(reversed(std::move(replacement)), std::move(chain))
                       : joined(std::move(chain), std::move(replacement));
  }
  return derivations.add(result, std::move(chain));
}

}  // namespace valley::prover
