#include "interp/rewrite/evaluate.hpp"

#include <utility>
#include <vector>

#include "interp/rewrite/ac/evaluate.hpp"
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
  Branch* branch = run.graph.branch({.depth = 1, .searches = true});
  branch->variables = {instantiate(run, term, variables, branch)};
  branch->goals = {{kind, branch->variables.front()}};
  return branch;
}

/// The first normal form that holds no stuck call and rests on no constraint, or null.
Node* search_for_value(Reduction& run, Branch* root) {
  root->all_rules = root->must_be_unconstrained = true;
  Frontier frontier{.branches = {root}};
  bool looped = false;
  while (!frontier.branches.empty()) {
    const Status status = take_turn(run, frontier, {}, looped);
    if (status == Status::Done) return frontier.branches.front()->variables.front();
    if (status == Status::Waits) frontier.branches.pop_front();
  }
  if (looped) throw LimitReached(Limit::Loop);
  return nullptr;
}

/// The normal form of the first choices. Conditions are still searched, so that `otherwise` stays sound.
/// Null only if all choices lead to constraints that cannot be met.
Node* follow_first_choices(Reduction& run, Branch* root) {
  Frontier frontier{.branches = {root}, .search = Search::Depth};
  bool looped = false;
  while (!frontier.branches.empty()) {
    Branch* branch = frontier.branches.front();
    const Status status = take_turn(run, frontier, {}, looped);
    if (status == Status::Done) return branch->variables.front();
    if (status == Status::Waits && std::exchange(branch->floundered, true)) frontier.branches.pop_front();
  }
  return nullptr;
}

}  // namespace

Term evaluate(const Setting& setting, Term term, std::uint32_t unknowns) {
  if (setting.rules.is_modulo(term)) return ac::evaluate_modulo(setting, term, unknowns);
  Reduction run(setting);
  run.variables = unknowns;
  Node* result = nullptr;
  if (run.rules.may_choose(term)) result = search_for_value(run, start(run, Goal::Kind::Evaluate, term, unknowns));
  if (result == nullptr) result = follow_first_choices(run, start(run, Goal::Kind::Normalize, term, unknowns));
  return result == nullptr ? term : Quoter(run, setting.results, unknowns).quote(result);
}

}  // namespace valley::rewrite
