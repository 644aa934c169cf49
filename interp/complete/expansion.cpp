#include "interp/complete/expansion.hpp"

#include <algorithm>
#include <utility>

namespace valley::prover {
namespace {

constexpr std::uint32_t kInto = 0;
constexpr std::uint32_t kFrom = 1;

/// `l + z = r + z`, where l is the side at `offset`. The proof of the fact serves for it too.
Fact extension_of(const Fact& fact, std::uint32_t offset) {
  const Sides sides = fact.clause.around(offset);
  const Cell rest = order::variable_cell(order::variable_bound(fact.clause.cells));
  Fact extension = fact;
  Cells& cells = extension.clause.cells;
  cells.clear();
  for (const Flat side : {sides.left, sides.right}) {
    cells.push_back({sides.left.head(), side.size() + 2});
    append(cells, side);
    cells.push_back(rest);
  }
  for (const Flat side : fact.clause.premise()) append(cells, side);
  return extension;
}

/// Whether it is a plain rule whose left side has a summand that is a variable and occurs only there. That variable can
/// take any rest, so the rule applies wherever its extension does.
bool takes_any_rest(const Fact& fact) {
  if (!fact.role.is_oriented || fact.clause.conditions > 0) return false;
  const Flat left = fact.clause.left();
  bool is_found = false;
  order::for_each_leaf(left, left.head(), [&](Flat leaf) {
    is_found = is_found || (leaf.is_variable() && std::count(left.begin(), left.end(), *leaf.begin()) == 1);
  });
  return is_found;
}

}  // namespace

bool Expander::unifiable(Sides sides) {
  return unifier_.each_unifier({sides.left}, {sides.right}, [] { return true; });
}

bool Expander::overlaps(Place from, Flat term) {
  const Fact target{.clause = {.cells = copy_of(term)}};
  const auto unifies = [&](Parent source) { return each_unifier(source, {&target}, [] { return true; }); };
  const Parent source = parent_at(from);
  if (unifies(source)) return true;
  if (!workspace_.theories.is_ac(source.term().head())) return false;
  const Fact extension = extension_of(*source.fact, source.offset);
  return unifies({&extension});
}

bool Expander::is_syntactic(Overlap overlap) const {
  const order::Theories& theories = workspace_.theories;
  return theories.is_empty() ||
         (theories.are_free(parent_at(overlap.from).term()) && theories.are_free(parent_at(overlap.into).term()));
}

bool Expander::each_unifier(Parent from, Parent into, FunctionRef<bool()> visit) {
  // Nothing is below it.
  if (into.term().head() == kLeast) return false;
  if (from.term().is_variable() && !may_agree(from.clause().sort, sorts_[into.term().head()])) return false;
  return unifier_.each_unifier({from.term(), kFrom}, {into.term(), kInto}, [&] {
    from_ = from;
    into_ = into;
    return visit();
  });
}

bool Expander::each_extended_unifier(Overlap overlap, FunctionRef<bool()> visit) {
  const Parent from = parent_at(overlap.from);
  const Parent into = parent_at(overlap.into);
  if (!workspace_.theories.is_ac(from.term().head())) return each_unifier(from, into, visit);
  const Fact from_extension = extension_of(*from.fact, from.offset);
  std::vector<Parent> sources{from};
  // An extension that is needless must still be shown to give what its rule gives.
  if (!takes_any_rest(*from.fact) || (from.fact == into.fact && from.offset == into.offset))
    sources.push_back({&from_extension});
  const auto overlaps_with = [&](Parent target) {
    return std::ranges::any_of(sources, [&](Parent source) { return each_unifier(source, target, visit); });
  };
  // To unify with a ground term is to match it, and an active clause is normal under the other plain rules.
  const bool is_plain = from.fact->role.is_oriented && from.clause().conditions == 0;
  const bool is_normal = is_plain && from.fact != into.fact && into.term().is_ground();
  if (!is_normal && overlaps_with(into)) return true;
  const bool is_side = into.fact->role.applies() && into.sides().left.begin() == into.term().begin();
  if (!is_side || takes_any_rest(*into.fact)) return false;
  const Fact into_extension = extension_of(*into.fact, into.offset);
  return overlaps_with({&into_extension});
}

bool Expander::expand(Overlap overlap, Visit visit, std::uint32_t first) {
  std::uint32_t count = 0;
  return each_extended_unifier(overlap, [&] {
    const std::uint32_t number = count++;
    if (number < first || (!from_.fact->role.is_oriented && !may_be_greater(from_.sides(), kFrom))) return false;
    return (into_.fact->role.selected ? narrow() : superpose()) && visit(result_, number);
  });
}

bool Expander::superpose() {
  if (!into_.fact->role.is_oriented && !may_be_greater(into_.sides(), kInto)) return false;
  if (!is_prime(into_.term())) return false;
  paramodulate();
  return true;
}

bool Expander::narrow() {
  if (!may_be_greater(into_.sides(), kInto) || !is_prime(into_.term())) return false;
  paramodulate();
  return true;
}

std::vector<Fact> Expander::reflect(const Fact& fact, Derivations& derivations) {
  const std::uint32_t selected = *fact.role.selected;
  const Sides sides = fact.clause.condition(selected);
  std::vector<Fact> results;
  unifier_.each_unifier({sides.left, kInto}, {sides.right, kInto}, [&] {
    Clause result = instance_of(fact.clause, kInto);
    Chain chain = derivations.apply(fact.proof, result);
    chain.steps[0].premises[selected].steps.clear();
    result.set_condition(selected, {});
    const Reason proof = derivations.add(result, std::move(chain));
    results.push_back({.clause = std::move(result), .proof = proof, .depth = fact.depth + 1});
    return false;
  });
  return results;
}

/// Whether some instance of the left side under the unifier may be greater than that of the right.
bool Expander::may_be_greater(Sides sides, std::uint32_t bank) {
  scratch_.clear();
  unifier_.write({sides.left, bank}, scratch_);
  unifier_.write({sides.right, bank}, scratch_);
  const Flat left(scratch_);
  return left != left.next() && !workspace_.order.greater(left.next(), left);
}

/// The critical pair criterion of Kapur, Musser and Narendran (1988): where the redex has a redex inside it, the
/// overlaps with that one are enough.
bool Expander::is_prime(Flat redex) {
  scratch_.clear();
  unifier_.write({redex, kInto}, scratch_);
  return !workspace_.rewriter.has_inner_redex(Flat(scratch_));
}

void Expander::paramodulate() {
  const Banked replacement{from_.sides().right, kFrom};
  result_.cells.clear();
  for (const Flat side : Row(into_.clause().cells))
    unifier_.write({side, kInto}, into_.term().begin(), replacement, result_.cells);
  for (const Flat side : from_.clause().premise()) unifier_.write({side, kFrom}, result_.cells);
  result_.conditions = into_.clause().conditions + from_.clause().conditions;
  result_.sort = into_.clause().sort;
}

Clause Expander::instance_of(const Clause& clause, std::uint32_t bank) {
  Clause instance{.conditions = clause.conditions, .sort = clause.sort};
  for (const Flat side : Row(clause.cells)) unifier_.write({side, bank}, instance.cells);
  return instance;
}

Reason Expander::justify(const Clause& result, Derivations& derivations) {
  const Fact& from = *from_.fact;
  const Fact& into = *into_.fact;
  const Clause peak = instance_of(into.clause, kInto);
  const Sides written = into_.sides();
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
