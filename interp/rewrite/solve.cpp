#include "interp/rewrite/solve.hpp"

#include "interp/rewrite/lazy_solver.hpp"
#include "interp/rewrite/rewriter.hpp"
#include "interp/rewrite/theory_solver.hpp"

namespace valley::rewrite {
namespace {

std::unique_ptr<Answers> narrow_for(Purpose purpose, const Setting& setting, const Statement& statement,
                                    Search search) {
  if (find_theory_symbol(setting.rules.program(), statement.conditions)) {
    return make_theory_solver(setting, statement, search, purpose);
  }
  return std::make_unique<LazySolver>(setting, statement, search);
}

}  // namespace

std::unique_ptr<Answers> solve(const Setting& setting, const Statement& statement, Search search) {
  return narrow_for(Purpose::AllAnswers, setting, statement, search);
}

std::unique_ptr<Answers> solve_for_condition(const Setting& setting, const Statement& statement) {
  if (setting.machine == nullptr || setting.tracer || needs_rewriter(setting.rules.program(), statement)) {
    return narrow_for(Purpose::AsEvaluated, setting, statement, Search::Fair);
  }
  return (*setting.machine)().solve(statement, Search::Fair, setting.results, setting.budget);
}

}  // namespace valley::rewrite
