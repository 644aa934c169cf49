// Critical pairs: the two results of the most general term to which two rules both apply.
#pragma once

#include <optional>
#include <vector>

#include "interp/rewrite/position.hpp"
#include "lang/program/program.hpp"

namespace valley {

/// The outer rule's variables keep their numbers, and the inner rule's follow them.
struct CriticalPair {
  /// The term to which both rules apply.
  Term peak;
  /// What the outer rule makes of it at the root, and the inner rule at the position.
  Term outer;
  Term inner;
  /// Those of the outer rule, then those of the inner.
  std::vector<Condition> conditions;

  bool is_trivial() const { return outer == inner; }
};

/// Overlaps the left side of `inner` on the subterm of `outer`'s left side at `position`, if they unify.
std::optional<CriticalPair> superpose(TermStore& terms, const Rule& outer, const Position& position, const Rule& inner);

}  // namespace valley
