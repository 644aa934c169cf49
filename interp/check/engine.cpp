#include "interp/check/engine.hpp"

#include "interp/check/values.hpp"
#include "interp/rewrite/rewriter.hpp"

namespace valley::check {
namespace {

constexpr std::uint64_t kStepsPerQuestion = 3000;
constexpr std::uint64_t kStepsInAll = 100'000;
constexpr std::uint64_t kMemoryPerQuestion = std::uint64_t{8} << 20U;
/// Only a search that takes no steps could run into this.
constexpr double kSecondsPerQuestion = 0.25;

}  // namespace

void Engine::ask(Term call, const std::function<void(Budget&)>& question) {
  const bool reads_alike = system_.source().condition_type == ConditionType::Join && !system_.has_bare_associativity();
  if (!reads_alike || !call.is_ground() || steps_ > kStepsInAll) return;
  if (!rewriter_) rewriter_ = make_rewriter(system_.source());
  Budget budget({.seconds = kSecondsPerQuestion,
                 .steps = kStepsPerQuestion,
                 .memory = system_.terms().bytes() + kMemoryPerQuestion});
  try {
    question(budget);
    steps_ += budget.usage.steps + 20;
  } catch (const LimitReached&) {
    steps_ += 3 * kStepsPerQuestion;
  }
  system_.meter().check();
}

bool Engine::is_stuck(Term call) {
  bool stays = false;
  ask(call, [&](Budget& budget) { stays = rewriter_->evaluate(call, 0, system_.terms(), budget) == call; });
  return stays;
}

std::optional<std::pair<Term, Term>> Engine::two_values(Term call) {
  TermStore& terms = system_.terms();
  const Term result = terms.variable(0);
  const auto types = infer_types(system_, {{terms.apply(builtin::kEqual, {call, result})}});
  if (!types) return std::nullopt;
  const Statement goal{.kind = Statement::Kind::Solve,
                       .conditions = {{Condition::Kind::Join, call, result}},
                       .variables = {{"result", types->front()}}};
  const auto is_function = [&](Term part) {
    return part.is_application() && system_[part.symbol()].kind == SymbolKind::Closure;
  };
  std::vector<Term> values;
  ask(call, [&](Budget& budget) {
    const auto answers = rewriter_->solve(goal, Search::Fair, terms, budget);
    while (values.size() < 2) {
      const std::optional<valley::Answer> answer = answers->next();
      if (!answer) return;
      const Term value = answer->values[0];
      const bool is_data = answer->constraints.empty() && value.is_ground() && system_.is_pattern(value) &&
                           !has_subterm(value, is_function);
      if (is_data && (values.empty() || values[0] != value)) values.push_back(value);
    }
  });
  return values.size() == 2 ? std::optional(std::pair(values[0], values[1])) : std::nullopt;
}

}  // namespace valley::check
