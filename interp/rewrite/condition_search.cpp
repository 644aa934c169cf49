#include "interp/rewrite/condition_search.hpp"

#include "interp/rewrite/nodes.hpp"
#include "interp/rewrite/search.hpp"

namespace valley::rewrite {

ConditionSearch::ConditionSearch(const Setting& setting, const Statement& goals, std::uint32_t unknowns,
                                 bool uses_values)
    : goals_(goals), unknowns_(unknowns), run_(setting) {
  Branch* branch = run_.graph.branch(
      {.depth = 1, .all_rules = true, .searches = true, .must_be_unconstrained = uses_values, .decisive = true});
  for (; run_.variables < unknowns; ++run_.variables) {
    branch->variables.push_back(run_.graph.node(Node::Kind::Unknown, run_.variables, run_.graph.common()));
  }
  while (run_.variables < goals.variables.size()) branch->variables.push_back(run_.new_variable(branch));
  for (const Condition& goal : goals.conditions)
    branch->goals.push_back(instantiate(run_, goal, branch->variables, branch));
  frontier_.branches = {branch};
}

std::optional<Answer> ConditionSearch::next() {
  while (!frontier_.branches.empty()) {
    const Status status = take_turn(run_, frontier_, goals_.variables, looped_);
    if (status != Status::Done && status != Status::Waits) continue;
    const Branch& branch = *frontier_.branches.front();
    frontier_.branches.pop_front();
    if (status == Status::Waits) {
      frontier_.undecided = true;
      continue;
    }
    Answer answer;
    Quoter quoter(run_, run_.results, unknowns_);
    for (Node* variable : std::span(branch.variables).subspan(unknowns_))
      answer.values.push_back(quoter.quote(variable));
    return answer;
  }
  if (looped_) throw LimitReached(Limit::Loop);
  return std::nullopt;
}

}  // namespace valley::rewrite
