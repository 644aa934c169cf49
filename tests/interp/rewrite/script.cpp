#include "tests/interp/rewrite/script.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "lang/program/show.hpp"

namespace valley::test {
namespace {

constexpr std::uint64_t kDefaultAnswers = 100;

std::string name_of(Limit limit) {
  switch (limit) {
    case Limit::Time: return "time limit";
    case Limit::Steps: return "step limit";
    case Limit::Memory: return "memory limit";
    case Limit::Interrupt: return "interrupted";
    case Limit::Loop: break;
  }
  return "loop";
}

}  // namespace

Loaded load_text(const std::string& text) {
  const Input input{"test.vly", text};
  Loaded loaded = load_valley({&input, 1});
  if (loaded.program) return loaded;
  std::string errors;
  for (const Diagnostic& diagnostic : loaded.diagnostics) errors += render(diagnostic, loaded.sources);
  throw std::runtime_error(errors);
}

std::string show_answer(const Program& program, const Statement& statement, const Answer& answer) {
  Lines bindings;
  for (const Variable& variable : statement.variables) {
    if (variable.name.starts_with('_')) continue;
    bindings.push_back(variable.name + " = " + show(program, answer.values[bindings.size()]));
  }
  Lines constraints;
  for (const Condition& constraint : answer.constraints) constraints.push_back(show_goal(program, constraint));
  if (bindings.empty()) bindings = {"yes"};
  return fmt::format("{}{}{}", fmt::join(bindings, ", "), constraints.empty() ? "" : " where ",
                     fmt::join(constraints, ", "));
}

Lines run_statement(const Program& program, Evaluator& engine, const Statement& statement, std::uint64_t steps) {
  const Options& options = statement.options;
  Budget budget({.steps = options.steps.value_or(steps), .memory = options.memory.value_or(Limits().memory)});
  TermStore results(&program.terms);
  Lines lines;
  try {
    if (statement.kind == Statement::Kind::Eval) {
      const Term result = engine.evaluate(statement.left, statement.variables.size(), results, budget);
      return {show(program, result, statement.variables)};
    }
    const auto answers = engine.solve(statement, options.search.value_or(Search::Fair), results, budget);
    while (lines.size() < options.limit.value_or(kDefaultAnswers)) {
      const std::optional<Answer> answer = answers->next();
      lines.push_back(answer ? show_answer(program, statement, *answer) : "end");
      if (!answer) break;
    }
  } catch (const LimitReached& reached) {
    lines.push_back(name_of(reached.limit));
  }
  return lines;
}

}  // namespace valley::test
