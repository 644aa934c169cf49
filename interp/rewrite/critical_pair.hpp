// Critical pairs: the two results of the most general term to which two rules both apply.
#pragma once

#include <optional>
#include <vector>

#include <span>
#include "interp/rewrite/position.hpp"
#include "lang/program/program.hpp"
#include "lang/term/function_ref.hpp"
#include "lang/term/modulo.hpp"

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

/// The same modulo C and AC, with the extended rules too. `position` is in the canonical left side. Each pair is
/// canonical, and goes to `visit` with the first variable that it does not use. True if `visit` answered true to stop.
bool superpose(const Modulo& modulo, const Rule& outer, const Position& position, const Rule& inner,
               FunctionRef<bool(const CriticalPair&, std::uint32_t unused)> visit);

/// Of canonical conditions, under a substitution with canonical images.
std::vector<Condition> instances(const Modulo& modulo, std::span<const Condition> conditions,
                                 const Substitution& substitution);

}  // namespace valley
