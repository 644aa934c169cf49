#include "interp/rewrite/lazy_solver.hpp"

#include <algorithm>

#include "interp/rewrite/search.hpp"

namespace valley::rewrite {

Condition constraint_of(const Goal& goal, Quoter& quoter, TermStore& terms) {
  const bool is_match = goal.kind == Goal::Kind::Match;
  const Term left = quoter.quote(is_match ? goal.right : goal.left);
  const Term right = quoter.quote(is_match ? goal.left : goal.right);
  if (!goal.is_constraint()) return {Condition::Kind::Join, left, right};
  return {Condition::Kind::Join, terms.apply(builtin::kNotEqual, {left, right}), terms.apply(builtin::kTrue)};
}

Branch* start_search(Reduction& run, const Statement& statement, Search search) {
  run.solving = true;
  run.search = search;
  Branch* branch = run.graph.branch({.depth = 1, .all_rules = true, .searches = true});
  while (run.variables < statement.variables.size()) branch->variables.push_back(run.new_variable(branch));
  for (const Condition& goal : statement.conditions) {
    branch->goals.push_back(instantiate(run, goal, branch->variables, branch));
  }
  return branch;
}

Answer answer_of(Reduction& run, const Statement& statement, const Branch& branch) {
  Answer answer;
  Quoter quoter(run, run.results, 0);
  for (std::size_t i = 0; i < statement.variables.size(); ++i) {
    if (is_listed(statement.variables[i])) answer.values.push_back(quoter.quote(branch.variables[i]));
  }
  for (const Goal& goal : branch.goals) {
    const Condition constraint = constraint_of(goal, quoter, run.results);
    const auto is_same = [&](const Condition& old) {
      return old.left == constraint.left && old.right == constraint.right;
    };
    if (std::ranges::none_of(answer.constraints, is_same)) answer.constraints.push_back(constraint);
  }
  return answer;
}

bool AnswerSet::insert(TermStore& terms, const Answer& answer) {
  std::vector<Term> parts = answer.values;
  for (const Condition& constraint : answer.constraints) parts.insert(parts.end(), {constraint.left, constraint.right});
  return seen_.insert(terms.apply(builtin::kList, parts)).second;
}

LazySolver::LazySolver(const Setting& setting, const Statement& statement, Search search)
    : statement_(statement), run_(setting) {
  frontier_ = {.branches = {start_search(run_, statement, search)}, .search = search};
}

std::optional<Answer> LazySolver::next() {
  while (!is_over()) {
    if (std::optional<Answer> answer = resume()) return answer;
  }
  return std::nullopt;
}

bool LazySolver::is_over() const {
  if (frontier_.branches.empty() && looped_) throw LimitReached(Limit::Loop);
  return frontier_.branches.empty();
}

std::optional<Answer> LazySolver::resume() {
  const Status status = take_turn(run_, frontier_, statement_.variables, looped_);
  if (status != Status::Done && status != Status::Waits) return std::nullopt;
  Answer answer = answer_of(run_, statement_, *frontier_.branches.front());
  frontier_.branches.pop_front();
  if (!given_.insert(run_.results, answer)) return std::nullopt;
  if (answer.values.empty() && answer.constraints.empty()) {
    frontier_.branches.clear();
    looped_ = false;
  }
  return answer;
}

}  // namespace valley::rewrite
