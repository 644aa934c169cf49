// The critical pairs of a system, and which of them matter.
//
// Conditions such as `p(x) = true` and `p(x) = false` exclude each other only if `p` has one value. So all functions
// are first taken to have one, and those with a real overlap are struck off, with their callers, until none is left to
// strike. That circle is sound, by induction on how deeply conditions nest (Sternagel and Sternagel, 2016).
#pragma once

#include <vector>

#include "interp/check/stepper.hpp"
#include "interp/rewrite/critical_pair.hpp"

namespace valley::check {

struct Overlap {
  RuleId outer = 0;
  RuleId inner = 0;
  bool is_at_root = true;
  CriticalPair pair;
  /// The first variable that the pair does not use.
  std::uint32_t unused = 0;
  /// Whether the results have a common reduct wherever the conditions hold, if the terms in those are confluent.
  bool joins = false;

  /// Whether it sets a rule whose conditions may have several solutions against itself.
  bool is_of_solutions = false;
};

struct Overlaps {
  /// Those whose results differ, and whose conditions are not shown to exclude each other.
  std::vector<Overlap> real;
  std::size_t trivial = 0;
  std::size_t excluded = 0;
  /// The rules whose overlaps could not all be made: with arithmetic in the left side, or with too many unifiers.
  std::vector<RuleId> unexamined;
  /// The functions that reach a real overlap, and those that reach one that does not join.
  SymbolSet overlapping;
  SymbolSet ambiguous;
};

Overlaps find_overlaps(System& system, Stepper& stepper);

/// Whether its conditions still hold when the values of their variables are rewritten. If not, it can give a term two
/// normal forms without any overlap.
bool has_stable_conditions(const System& system, const Rule& rule);

/// The names of the variables of an overlap.
std::vector<Variable> names_in(const System& system, const Overlap& overlap);

}  // namespace valley::check
