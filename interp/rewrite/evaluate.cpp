#include "interp/rewrite/evaluate.hpp"

#include <vector>

#include "interp/rewrite/nodes.hpp"
#include "interp/rewrite/search.hpp"
#include "lang/term/substitution.hpp"

namespace valley::rewrite {
namespace {

/// A branch whose only variable is the term.
Branch* start(Reduction& run, Goal::Kind kind, Term term, std::uint32_t unknowns) {
  std::vector<Node*> variables(unknowns);
  for (const Term variable : variables_of(term)) {
    variables[variable.variable()] = run.graph.node(Node::Kind::Unknown, variable.variable(), run.graph.common());
  }
  Branch* branch = run.graph.branch({.depth = 1});
  branch->variables = {instantiate(run, term, variables, branch)};
  branch->goals = {{kind, branch->variables.front()}};
  return branch;
}

/// The result of the first branch that ends well, or null.
Node* first_result(Reduction& run, Frontier frontier) {
  bool looped = false;
  while (!frontier.branches.empty()) {
    Branch* branch = frontier.branches.front();
    const Status status = take_turn(run, frontier, {}, looped);
    if (status == Status::Done) return branch->variables.front();
    if (status == Status::Waits && branch->floundered) frontier.branches.pop_front();
    if (status == Status::Waits) branch->floundered = true;
    // Without a choice so far there is no other value to look for, and the work that was done can be kept.
    if (status == Status::Fails && branch->choices == 0 && branch->goals.back().kind == Goal::Kind::Evaluate) {
      branch->goals.back().kind = Goal::Kind::Normalize;
      frontier = {.branches = {branch}, .search = Search::Depth};
    }
  }
  if (looped) throw LimitReached(Limit::Loop);
  return nullptr;
}

}  // namespace

Term evaluate(const Setting& setting, Term term, std::uint32_t unknowns) {
  Reduction run(setting);
  run.variables = unknowns;
  Node* result = first_result(run, {.branches = {start(run, Goal::Kind::Evaluate, term, unknowns)}});
  if (result == nullptr) {
    result = first_result(run, {{start(run, Goal::Kind::Normalize, term, unknowns)}, Search::Depth});
  }
  return result == nullptr ? term : Quoter(run, setting.results, unknowns).quote(result);
}

}  // namespace valley::rewrite
