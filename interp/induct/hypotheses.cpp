#include "interp/induct/hypotheses.hpp"

#include <algorithm>
#include <utility>

#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

constexpr std::size_t kMostHypotheses = 16;
/// Through lifted functions and mutual recursion.
constexpr std::size_t kLongestDescent = 8;

/// The parts of a pattern that have its sort.
std::vector<Term> like_parts(const Theory& theory, Term pattern) {
  std::vector<Term> parts;
  visit_subterms(pattern, [&](Term part) {
    if (part != pattern && theory.sort_of(part) == theory.sort_of(pattern)) parts.push_back(part);
    return true;
  });
  return parts;
}

std::vector<Hypothesis> by_structure(const Goal& goal, const Subgoal& subgoal, Theory& theory) {
  std::vector<Hypothesis> found;
  Binding fixed(goal.law.variables.size());
  for (const Term variable : goal.measure.variables) {
    const Term pattern = subgoal.instance[place_of(variable)];
    const auto add = [&](Term smaller, bool is_eager) {
      fixed[place_of(variable)] = smaller;
      if (std::ranges::count(found, fixed, &Hypothesis::fixed) == 0)
        found.push_back({.fixed = fixed, .is_eager = is_eager});
    };
    for (const Term part : like_parts(theory, pattern)) add(part, true);
    // It is smaller too with a field cut short: `x : zs` than `x : y : zs`, or `node(ts)` than `node(t : ts)`.
    for (const Term field : pattern.arguments()) {
      for (const Term part : like_parts(theory, field)) {
        add(theory.replace(pattern, field, part), theory.sort_of(field) != theory.sort_of(pattern));
      }
    }
    fixed[place_of(variable)] = pattern;
  }
  return found;
}

Hypothesis by_integer(const Goal& goal, Theory& theory) {
  const Term number = goal.measure.variables[0];
  const Term less = theory.terms.apply(theory.find(Builtin::Subtract, kIntSort), {number, theory.terms.integer(1)});
  const SymbolId at_most = theory.find(Builtin::LessEqual, kIntSort);
  Hypothesis hypothesis{Binding(goal.law.variables.size()),
                        {{theory.terms.apply(at_most, {theory.terms.integer(0), less}), theory.yes},
                         {theory.terms.apply(at_most, {number, less}), theory.no}}};
  hypothesis.fixed[place_of(number)] = less;
  return hypothesis;
}

class Descent {
 public:
  Descent(const Goal& goal, const Graph& graph, const std::vector<Unfolding>& unfoldings, Theory& theory)
      : measured_(goal.measure.call), graph_(graph), unfoldings_(unfoldings), theory_(theory) {}

  void follow(Term call, Hypothesis path) {
    if (!std::ranges::all_of(call.arguments(), [&](Term argument) { return theory_.is_value(argument); })) return;
    if (!path.descent.empty() && call.is(measured_.symbol())) {
      for (std::size_t i = 0; i < call.arity(); ++i) {
        path.fixed[place_of(measured_[i])] = call[i];
        path.guards.push_back({call[i], call[i]});
      }
      return found.push_back(std::move(path));
    }
    const NodeId node = graph_.node_of(call);
    const auto unfolding = std::ranges::find_if(unfoldings_, [&](const Unfolding& each) {
      return node != kNoNode && graph_.original(each.node) == graph_.original(node);
    });
    if (unfolding == unfoldings_.end() || path.descent.size() == kLongestDescent) return;
    const Law& rule = theory_.laws[unfolding->rule];
    if (!theory_.head(rule.left).is_by_cases) return;
    const Law instance = transformed(rule, [&](Term term) { return theory_.instantiate(term, unfolding->binding); });
    for (std::size_t i = 0; i < call.arity(); ++i) path.guards.push_back({call[i], instance.left[i]});
    path.guards.insert(path.guards.end(), instance.conditions.begin(), instance.conditions.end());
    visit_subterms(rule.right, [&](Term callee) {
      if (theory_.is_call(callee) && theory_.head(callee).cycle == theory_.head(measured_).cycle &&
          found.size() < kMostHypotheses) {
        Hypothesis further = path;
        further.descent.push_back({unfolding->rule, unfolding->binding, callee});
        follow(theory_.instantiate(callee, unfolding->binding), std::move(further));
      }
      return true;
    });
  }

  std::vector<Hypothesis> found;

 private:
  Term measured_;
  const Graph& graph_;
  const std::vector<Unfolding>& unfoldings_;
  Theory& theory_;
};

}  // namespace

std::vector<Hypothesis> hypotheses_of(const Goal& goal, const Subgoal& subgoal, const Graph& graph,
                                      const std::vector<Unfolding>& unfoldings, Theory& theory) {
  if (goal.measure.kind == Measure::Kind::Integer) return {by_integer(goal, theory)};
  if (goal.measure.kind == Measure::Kind::Recursion) {
    Descent descent(goal, graph, unfoldings, theory);
    descent.follow(theory.instantiate(goal.measure.call, subgoal.instance), {Binding(goal.law.variables.size())});
    return std::move(descent.found);
  }
  std::vector<Hypothesis> found = by_structure(goal, subgoal, theory);
  found.resize(std::min(found.size(), kMostHypotheses));
  return found;
}

}  // namespace valley::induct
