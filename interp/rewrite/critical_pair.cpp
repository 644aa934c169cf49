#include "interp/rewrite/critical_pair.hpp"

#include "interp/rewrite/shapes.hpp"
#include "lang/term/unify_modulo.hpp"

namespace valley {
namespace {

/// The canonical rule and, given a variable for it, its extension.
std::vector<Rule> variants(const Modulo& modulo, const Rule& rule, std::uint32_t offset,
                           std::optional<std::uint32_t> z) {
  std::vector<Rule> all{canonical_rule(modulo, rule, offset)};
  if (z && modulo.theories().is_sum(rule.left)) all.push_back(extended_rule(modulo, all.front(), *z));
  return all;
}

}  // namespace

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

bool superpose(const Modulo& modulo, const Rule& outer, const Position& position, const Rule& inner,
               FunctionRef<bool(const CriticalPair&, std::uint32_t unused)> visit) {
  const auto offset = static_cast<std::uint32_t>(outer.variables.size());
  const auto extra = static_cast<std::uint32_t>(offset + inner.variables.size());
  for (const Rule& above : variants(modulo, outer, 0, position.empty() ? std::optional(extra) : std::nullopt)) {
    for (const Rule& below : variants(modulo, inner, offset, extra + 1)) {
      const Term replaced = modulo.canonical(replace_at(modulo.terms(), above.left, position, below.right));
      std::vector<Condition> conditions = above.conditions;
      conditions.insert(conditions.end(), below.conditions.begin(), below.conditions.end());
      Unifiers unifiers(modulo, subterm_at(above.left, position), below.left, extra + 2);
      while (const std::optional<ModuloUnifier> unifier = unifiers.next()) {
        const auto instance = [&](Term term) { return modulo.instance(term, unifier->substitution); };
        const CriticalPair pair{instance(above.left), instance(above.right), instance(replaced),
                                instances(modulo, conditions, unifier->substitution)};
        if (visit(pair, unifier->unused)) return true;
      }
    }
  }
  return false;
}

std::vector<Condition> instances(const Modulo& modulo, std::span<const Condition> conditions,
                                 const Substitution& substitution) {
  std::vector<Condition> found;
  for (const auto& [kind, left, right] : conditions) {
    found.push_back({kind, modulo.instance(left, substitution), modulo.instance(right, substitution)});
  }
  return found;
}

}  // namespace valley
