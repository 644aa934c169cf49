#include "interp/rewrite/critical_pair.hpp"

#include "lang/term/substitution.hpp"

namespace valley {

std::optional<CriticalPair> superpose(TermStore& terms, const Rule& outer, const Position& position,
                                      const Rule& inner) {
  const auto apart = [&](Term term) { return shift_variables(terms, term, outer.variables.size()); };
  Substitution unifier;
  if (!unify(apart(inner.left), subterm_at(outer.left, position), unifier)) return std::nullopt;

  const auto instance = [&](Term term) { return unifier.resolve(terms, term); };
  CriticalPair pair{.peak = instance(outer.left),
                    .outer = instance(outer.right),
                    .inner = instance(replace_at(terms, outer.left, position, apart(inner.right)))};
  for (const auto& [kind, left, right] : outer.conditions) {
    pair.conditions.push_back({kind, instance(left), instance(right)});
  }
  for (const auto& [kind, left, right] : inner.conditions) {
    pair.conditions.push_back({kind, instance(apart(left)), instance(apart(right))});
  }
  return pair;
}

}  // namespace valley
