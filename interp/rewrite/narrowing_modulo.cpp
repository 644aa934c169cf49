#include "interp/rewrite/narrowing_modulo.hpp"

#include "interp/rewrite/critical_pair.hpp"
#include "interp/rewrite/shapes.hpp"

namespace valley {

Narrowings::Narrowings(const Modulo& modulo, TermPair pair, std::vector<Condition> goals, std::uint32_t unused)
    : modulo_(&modulo), unifiers_(modulo, pair.first, pair.second, unused), goals_(std::move(goals)) {}

Narrowings Narrowings::reflect(const Modulo& modulo, const Condition& equation, std::uint32_t unused) {
  return {modulo, {equation.left, equation.right}, {}, unused};
}

Narrowings Narrowings::narrow(const Modulo& modulo, const Condition& equation, const Position& position,
                              const Rule& rule, bool extended, std::uint32_t unused) {
  const std::uint32_t extension = unused + rule.variables.size();
  Rule apart = canonical_rule(modulo, rule, unused);
  if (extended) apart = extended_rule(modulo, std::move(apart), extension);
  const Position within(position.begin() + 1, position.end());
  Condition rewritten = equation;
  Term& side = position.front() == 0 ? rewritten.left : rewritten.right;
  const Term redex = subterm_at(side, within);
  side = modulo.canonical(replace_at(modulo.terms(), side, within, apart.right));
  apart.conditions.push_back(rewritten);
  return {modulo, {apart.left, redex}, std::move(apart.conditions), extension + 1};
}

std::vector<Narrowed> Narrowings::next() {
  constexpr std::size_t kBatch = 128;
  std::vector<Narrowed> batch;
  for (auto& [unifier, unused] : unifiers_.next_minimal(kBatch)) {
    std::vector<Condition> goals = instances(*modulo_, goals_, unifier);
    batch.push_back({std::move(unifier), std::move(goals), unused});
  }
  return batch;
}

}  // namespace valley
