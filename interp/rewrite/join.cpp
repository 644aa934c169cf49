#include "interp/rewrite/join.hpp"

#include <algorithm>

#include "interp/rewrite/evaluate.hpp"
#include "lang/term/subterms.hpp"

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
  Budget budget({.steps = steps_each_, .memory = terms_.bytes() + kMemoryEach});
  const Tracer silent;
  Term result;
  try {
    result = rewrite::evaluate({rules_, silent, terms_, budget}, term, variable_bound(term));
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

bool Joiner::refutes(std::span<const Condition> conditions) {
  const auto value_of = [&](Term side) {
    return side.is_ground() && !rules_.may_choose(side) ? normal_form(side) : Term();
  };
  return std::ranges::any_of(conditions, [&](const Condition& condition) {
    if (condition.kind == Condition::Kind::Match) return false;
    const Term left = value_of(condition.left);
    const Term right = left ? value_of(condition.right) : Term();
    return right && (left == right) == (condition.kind == Condition::Kind::Differ);
  });
}

std::function<void()> limited_to(std::uint32_t polls) {
  return [polls]() mutable {
    if (polls == 0) throw LimitReached(Limit::Steps);
    --polls;
  };
}

}  // namespace valley
