#include "interp/rewrite/narrowing.hpp"

namespace valley {

std::optional<Narrowed> narrow(TermStore& terms, const Condition& equation, const Position& position, const Rule& rule,
                               std::uint32_t unused) {
  const auto apart = [&](Term term) { return shift_variables(terms, term, unused); };
  const Position within(position.begin() + 1, position.end());
  Condition rewritten = equation;
  Term& side = position.front() == 0 ? rewritten.left : rewritten.right;

  Narrowed result{.unused = unused + static_cast<std::uint32_t>(rule.variables.size())};
  if (!unify(apart(rule.left), subterm_at(side, within), result.unifier)) return std::nullopt;
  side = replace_at(terms, side, within, apart(rule.right));
  for (const auto& [kind, left, right] : rule.conditions) result.goals.push_back({kind, apart(left), apart(right)});
  result.goals.push_back(rewritten);
  for (Condition& goal : result.goals) {
    goal = {goal.kind, result.unifier.resolve(terms, goal.left), result.unifier.resolve(terms, goal.right)};
  }
  return result;
}

std::optional<Narrowed> reflect(const Condition& equation) {
  Narrowed result;
  if (!unify(equation.right, equation.left, result.unifier)) return std::nullopt;
  return result;
}

}  // namespace valley
