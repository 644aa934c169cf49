#include "interp/rewrite/join.hpp"

#include <algorithm>

#include "interp/rewrite/evaluate.hpp"
#include "lang/term/substitution.hpp"

namespace valley {
namespace {

constexpr std::uint64_t kStepsEach = 1000;
constexpr std::uint64_t kFewestSteps = 10;
/// A step tries every rule of its function.
constexpr std::uint64_t kRulesTriedEach = 200'000;
constexpr std::uint64_t kFullBudgets = 50;
constexpr std::uint64_t kMemoryEach = std::uint64_t{2} << 20U;

std::uint64_t steps_each(const Program& program) {
  std::size_t longest = 1;
  for (const Rule& rule : program.rules()) longest = std::max(longest, program.rules_of(rule.left.symbol()).size());
  return std::clamp(kRulesTriedEach / longest, kFewestSteps, kStepsEach);
}

}  // namespace

Joiner::Joiner(Rulebook& rules, TermStore& terms)
    : rules_(rules), terms_(terms), steps_each_(steps_each(rules.program())), steps_left_(kFullBudgets * steps_each_) {}

bool Joiner::is_thorough() const { return steps_each_ == kStepsEach && !is_spent(); }

Term Joiner::normal_form(Term term) {
  if (is_spent()) return {};
  std::uint32_t unknowns = 0;
  for (const Term variable : variables_of(term)) unknowns = std::max(unknowns, variable.variable() + 1);
  Budget budget({.steps = steps_each_, .memory = terms_.bytes() + kMemoryEach});
  const Tracer silent;
  Term result;
  try {
    result = rewrite::evaluate({rules_, silent, terms_, budget}, term, unknowns);
  } catch (const LimitReached&) {
    budget.usage.steps = steps_each_;
  }
  steps_left_ -= std::min(steps_left_, budget.usage.steps);
  return result;
}

bool Joiner::joins(const CriticalPair& pair) {
  const Term outer = normal_form(pair.outer);
  return outer && outer == normal_form(pair.inner);
}

}  // namespace valley
