#include "interp/complete/subsumption.hpp"

#include <algorithm>
#include <optional>

#include "interp/complete/ac_terms.hpp"
#include "interp/complete/replacement.hpp"
#include "lang/term/match_modulo.hpp"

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

/// Nothing but its sort keeps such a clause from terms of other types, so it is not tried within a context.
bool is_collapse(const Clause& clause) { return clause.left().is_variable() && clause.right().is_variable(); }

Cells pattern_of(const Clause& clause) {
  Cells pattern = copy_of(Subsumer::key_of(clause));
  renumber(pattern);
  return pattern;
}

/// One bit for each letter. An instance has all the bits of its pattern.
std::uint64_t letters_of(const Clause& clause) {
  std::uint64_t letters = 0;
  for (const Cell cell : clause.cells) letters |= cell.is_variable() ? 0 : std::uint64_t{1} << cell.head % 64;
  return letters;
}

/// Both hold the sides of conditions. Each condition of `special` is matched at most once.
bool match_premise(const Modulo& modulo, std::span<const Term> general, std::span<const Term> special,
                   Substitution& matcher) {
  if (general.empty()) return true;
  for (std::size_t i = 0; i < special.size(); ++i) {
    std::vector<Term> others(special.begin(), special.end());
    const auto taken = others.begin() + static_cast<std::ptrdiff_t>(i / 2 * 2);
    others.erase(taken, taken + 2);
    const auto match_rest = [&] { return match_premise(modulo, general.subspan(2), others, matcher); };
    const auto match_right = [&] { return each_match(modulo, general[1], special[i ^ 1U], matcher, match_rest); };
    if (each_match(modulo, general[0], special[i], matcher, match_right)) return true;
  }
  return false;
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
  if (!theories_.is_empty()) return unindexed_.push_back(fact);
  const Clause& clause = facts_[fact].clause;
  const Cells pattern = pattern_of(clause);
  (clause.conditions == 0 ? equations_ : conditionals_).insert(Flat(pattern), fact);
  if (images_.size() < pattern.size()) images_.resize(pattern.size());
}

void Subsumer::remove(FactId fact) {
  if (std::erase(unindexed_, fact) > 0) return;
  const Clause& clause = facts_[fact].clause;
  (clause.conditions == 0 ? equations_ : conditionals_).erase(Flat(pattern_of(clause)), fact);
}

bool Subsumer::is_subsumed(const Clause& clause) {
  if (std::ranges::any_of(unindexed_, [&](FactId fact) { return subsumes(facts_[fact].clause, clause); })) return true;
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
  if (is_collapse(general) && general.sort != kAnySort && general.sort != special.sort) return false;
  if (!theories_.is_empty()) return subsumes_modulo(general, special);
  taken_.assign(special.conditions, false);
  if (is_collapse(general)) return match_conclusion(general, special.conclusion(), special);
  for (std::optional sides = special.conclusion(); sides; sides = within_context(*sides)) {
    if (match_conclusion(general, *sides, special)) return true;
  }
  return false;
}

bool Subsumer::subsumes_modulo(const Clause& general, const Clause& special) {
  meter_.tick(1 + (general.cells.size() + special.cells.size()) / 4);
  if (general.cells.size() > special.cells.size() || (letters_of(general) & ~letters_of(special)) != 0) return false;
  meter_.tick(100);
  AcTerms terms(theories_, meter_);
  const Modulo& modulo = terms.modulo();
  const std::vector<Term> ours = terms.intern(general);
  const std::vector<Term> theirs = terms.intern(special);
  Substitution matcher;
  const auto has_premise = [&](Term /*rest*/) {
    return match_premise(modulo, std::span(ours).subspan(2), std::span(theirs).subspan(2), matcher);
  };
  Site site{.redex = {theirs[0], theirs[1]}};
  do {
    for (const Equation sides : {Equation{ours[0], ours[1]}, Equation{ours[1], ours[0]}}) {
      if (each_instance(modulo, {&sides, 1}, {&site.redex, 1}, matcher, has_premise)) return true;
    }
  } while (!is_collapse(general) && descend(modulo, site));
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
