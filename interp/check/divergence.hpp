// The search for a term with two results that cannot join.
//
// It starts from the peaks of overlaps, from instances of them, and from instances of left sides. Two reducts cannot
// join if the sets of their own reducts are finite and disjoint, or if their caps do not unify.
#pragma once

#include <optional>

#include "interp/check/analysis.hpp"

namespace valley::check {

struct Divergence {
  Term peak;
  Term first;
  Term second;
  /// The rules where it was looked for, and the names of their variables.
  std::vector<RuleId> rules;
  std::vector<Variable> names;
};

/// With `is_thorough` it also starts from left sides, since a system that does not terminate needs no overlap to
/// diverge.
std::optional<Divergence> find_divergence(Analysis& analysis, bool is_thorough);

}  // namespace valley::check
