#include "interp/rewrite/solve.hpp"

#include "interp/rewrite/lazy_solver.hpp"
#include "interp/rewrite/problem.hpp"
#include "interp/rewrite/rewriter.hpp"
#include "interp/rewrite/theory_solver.hpp"

namespace valley::rewrite {

std::unique_ptr<Answers> solve(const Setting& setting, const Statement& statement, Search search) {
  const Program& program = setting.rules.program();
  if (Reach(program, [&](SymbolId symbol) { return is_theory_symbol(program, symbol); }).find(statement.conditions)) {
    return make_theory_solver(setting, statement, search);
  }
  return std::make_unique<LazySolver>(setting, statement, search);
}

std::unique_ptr<Answers> solve_for_condition(const Setting& setting, const Statement& statement) {
  if (setting.machine == nullptr || setting.tracer || needs_rewriter(setting.rules.program(), statement)) {
    return solve(setting, statement, Search::Fair);
  }
  return (*setting.machine)().solve(statement, Search::Fair, setting.results, setting.budget);
}

}  // namespace valley::rewrite
