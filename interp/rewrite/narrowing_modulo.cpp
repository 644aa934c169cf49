#include "interp/rewrite/narrowing_modulo.hpp"

#include <algorithm>

#include "interp/rewrite/ac/planner.hpp"

namespace valley {

Narrowings::Narrowings(const Modulo& modulo, TermPair pair, std::vector<Condition> goals, std::uint32_t unused)
    : modulo_(&modulo), unifiers_(modulo, pair.first, pair.second, unused), goals_(std::move(goals)) {}

Narrowings Narrowings::reflect(const Modulo& modulo, const Condition& equation, std::uint32_t unused) {
  return {modulo, {equation.left, equation.right}, {}, unused};
}

Narrowings Narrowings::narrow(const Modulo& modulo, const Condition& equation, const Position& position,
                              const Rule& rule, bool extended, std::uint32_t unused) {
  TermStore& terms = modulo.terms();
  const auto apart = [&](Term term) { return modulo.canonical(shift_variables(terms, term, unused)); };
  const std::uint32_t extension = unused + rule.variables.size();
  const auto whole = [&](Term side) {
    return extended ? modulo.apply(rule.left.symbol(), {apart(side), terms.variable(extension)}) : apart(side);
  };
  const Position within(position.begin() + 1, position.end());
  Condition rewritten = equation;
  Term& side = position.front() == 0 ? rewritten.left : rewritten.right;
  const Term redex = subterm_at(side, within);
  side = modulo.canonical(replace_at(terms, side, within, whole(rule.right)));

  std::vector<Condition> goals;
  for (const auto& [kind, left, right] : rule.conditions) goals.push_back({kind, apart(left), apart(right)});
  goals.push_back(rewritten);
  return {modulo, {whole(rule.left), redex}, std::move(goals), extension + 1};
}

std::vector<Narrowed> Narrowings::next() {
  constexpr std::size_t kBatch = 128;
  std::vector<Narrowed> batch;
  for (auto& [unifier, unused] : unifiers_.next_minimal(kBatch)) {
    std::vector<Condition> goals;
    for (const auto& [kind, left, right] : goals_) {
      goals.push_back({kind, modulo_->instance(left, unifier), modulo_->instance(right, unifier)});
    }
    batch.push_back({std::move(unifier), std::move(goals), unused});
  }
  return batch;
}

bool needs_extension(const Modulo& modulo, const Rule& rule) {
  if (!modulo.theories().is_sum(rule.left)) return false;
  const std::vector<std::uint32_t> uses = ac::count_tested_occurrences(rule);
  return std::ranges::none_of(modulo.canonical(rule.left).arguments(),
                              [&](Term summand) { return summand.is_variable() && uses[summand.variable()] == 1; });
}

}  // namespace valley
