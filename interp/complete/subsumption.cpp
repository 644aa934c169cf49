#include "interp/complete/subsumption.hpp"

#include <optional>

namespace valley::prover {
namespace {

/// The one pair of arguments in which the sides differ, if there is just one.
std::optional<Sides> within_context(Sides sides) {
  if (sides.left.head() != sides.right.head()) return std::nullopt;
  std::optional<Sides> found;
  Flat other = sides.right.first_argument();
  for (const Flat argument : sides.left.arguments()) {
    if (argument != other) {
      if (found) return std::nullopt;
      found = {argument, other};
    }
    other = other.next();
  }
  return found;
}

Cells pattern_of(const Clause& clause) {
  Cells pattern = copy_of(Subsumer::key_of(clause));
  renumber(pattern);
  return pattern;
}

}  // namespace

Flat Subsumer::key_of(const Clause& clause) {
  Flat key = clause.conditions == 0 ? clause.left() : clause.condition(0).left;
  for (const Flat side : clause.premise()) {
    if (side.size() > key.size()) key = side;
  }
  return key;
}

void Subsumer::add(FactId fact) {
  const Clause& clause = facts_[fact].clause;
  const Cells pattern = pattern_of(clause);
  (clause.conditions == 0 ? equations_ : conditionals_).insert(Flat(pattern), fact);
  if (images_.size() < pattern.size()) images_.resize(pattern.size());
}

void Subsumer::remove(FactId fact) {
  const Clause& clause = facts_[fact].clause;
  (clause.conditions == 0 ? equations_ : conditionals_).erase(Flat(pattern_of(clause)), fact);
}

bool Subsumer::is_subsumed(const Clause& clause) {
  const auto found_in = [&](const DiscriminationTree& tree, Flat term) {
    return tree.find(term, images_.data(), meter_, [&](FactId fact) { return subsumes(facts_[fact].clause, clause); });
  };
  for (std::optional sides = clause.conclusion(); sides && !equations_.is_empty(); sides = within_context(*sides)) {
    if (found_in(equations_, sides->left) || found_in(equations_, sides->right)) return true;
  }
  for (const Flat side : clause.premise()) {
    if (found_in(conditionals_, side)) return true;
  }
  return false;
}

bool Subsumer::subsumes(const Clause& general, const Clause& special) {
  if (general.conditions > special.conditions || general.is_goal() != special.is_goal()) return false;
  taken_.assign(special.conditions, false);
  if (general.left().is_variable() && general.right().is_variable()) {
    // Nothing but its sort keeps it from terms of other types.
    return (general.sort == kAnySort || general.sort == special.sort) &&
           match_conclusion(general, special.conclusion(), special);
  }
  for (std::optional sides = special.conclusion(); sides; sides = within_context(*sides)) {
    if (match_conclusion(general, *sides, special)) return true;
  }
  return false;
}

bool Subsumer::match_conclusion(const Clause& general, Sides sides, const Clause& special) {
  meter_.tick(2 + sides.left.size() / 8);
  for (const Sides subject : {sides, sides.reversed()}) {
    matcher_.undo();
    if (match(general.conclusion(), subject) && match_conditions(general, 0, special)) return true;
  }
  return false;
}

bool Subsumer::match_conditions(const Clause& general, std::uint32_t next, const Clause& special) {
  if (next == general.conditions) return true;
  const std::size_t mark = matcher_.mark();
  for (std::uint32_t i = 0; i < special.conditions; ++i) {
    if (taken_[i]) continue;
    meter_.tick(4);
    taken_[i] = true;
    for (const Sides subject : {special.condition(i), special.condition(i).reversed()}) {
      if (match(general.condition(next), subject) && match_conditions(general, next + 1, special)) return true;
      matcher_.undo(mark);
    }
    taken_[i] = false;
  }
  return false;
}

}  // namespace valley::prover
