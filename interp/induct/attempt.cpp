#include "interp/induct/attempt.hpp"

#include <algorithm>
#include <unordered_set>

#include "interp/induct/explainer.hpp"
#include "interp/induct/splits.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

constexpr std::uint32_t kMostDoubtfulSplits = 2;
constexpr std::size_t kMostPlaces = 400;

class Splitter {
 public:
  Splitter(const Goal& goal, const Workshop& workshop, std::uint64_t deadline)
      : goal_(goal), workshop_(workshop), theory_(workshop.theory), deadline_(deadline) {}

  Attempt run() {
    Attempt attempt;
    if (std::optional<Solution> solution = solve(Subgoal(goal_.law))) {
      attempt.proof = {goal_.measure, std::move(solution->proof)};
    }
    attempt.stuck = std::move(stuck_);
    return attempt;
  }

 private:
  struct Solution {
    Case proof;
    /// For each assumption, whether the proof uses it.
    std::vector<bool> uses;
  };

  std::optional<Solution> solve(const Subgoal& subgoal) {
    check_depth();
    if (workshop_.meter.work() > deadline_) return std::nullopt;
    const bool is_by_structure = goal_.measure.kind == Measure::Kind::Structure;
    if (is_by_structure && subgoal.instance == goal_.law.variables) return split(subgoal, goal_.measure.variables[0]);
    Splits splits;
    {
      Saturation saturation(goal_, subgoal, workshop_);
      saturation.run();
      if (saturation.is_closed()) return explain(saturation, subgoal);
      splits = splits_of(saturation, subgoal, theory_);
    }
    const Effort& effort = workshop_.effort;
    if (!splits.plain.empty() && subgoal.term_splits < effort.term_splits) return split(subgoal, splits.plain[0]);
    if (const Term needed = needed_by_measure(subgoal, splits)) return split(subgoal, needed);

    const std::size_t depth = stuck_.size();
    stuck_.push_back(subgoal);
    std::optional<Solution> solution;
    if (!splits.variables.empty() && subgoal.variable_splits < effort.variable_splits) {
      solution = split(subgoal, splits.variables[0]);
    } else if (!splits.doubtful.empty() && subgoal.doubtful_splits < kMostDoubtfulSplits) {
      Subgoal counted = subgoal;
      ++counted.doubtful_splits;
      solution = split(counted, splits.doubtful[0]);
    }
    if (solution) stuck_.erase(stuck_.begin() + static_cast<std::ptrdiff_t>(depth), stuck_.end());
    return solution;
  }

  /// A proof by recursion has no hypothesis until the call can be unfolded.
  Term needed_by_measure(const Subgoal& subgoal, const Splits& splits) const {
    if (goal_.measure.kind != Measure::Kind::Recursion || subgoal.variable_splits > 0) return {};
    const auto found = std::ranges::find_first_of(splits.variables, goal_.measure.variables);
    return found == splits.variables.end() ? Term() : *found;
  }

  std::optional<Solution> explain(const Saturation& saturation, const Subgoal& subgoal) const try {
    const Graph& graph = saturation.graph();
    const auto [from, to] = graph.clash().value_or(saturation.sides());
    Explainer explainer(graph);
    Solution solution{{.chain = explainer.explain(from, to), .is_absurd = graph.clash().has_value()}};
    for (const Equality& each : subgoal.assumptions)
      solution.uses.push_back(std::ranges::count(explainer.assumptions(), each) > 0);
    return solution;
  } catch (const TooLong&) {
    return std::nullopt;
  }

  std::optional<Solution> split(const Subgoal& subgoal, Term subject) {
    if (subgoal.depths.size() > kMostPlaces) return std::nullopt;
    Solution solution{{.subject = subject}, std::vector<bool>(subgoal.assumptions.size())};
    for (const SymbolId constructor : theory_.sorts[theory_.sort_of(subject)].constructors) {
      auto next_place = static_cast<std::uint32_t>(subgoal.depths.size());
      const Term pattern = theory_.open(constructor, next_place);
      std::optional<Solution> below = solve(assuming(subgoal, subject, pattern));
      if (!below) return std::nullopt;
      // A proof that does without the assumption serves the other cases too.
      const bool is_needless = !subject.is_variable() && pattern.is_ground() && !below->uses.back();
      below->uses.resize(solution.uses.size());
      if (is_needless) return below;
      for (std::size_t i = 0; i < solution.uses.size(); ++i) solution.uses[i] = solution.uses[i] || below->uses[i];
      below->proof.pattern = pattern;
      solution.proof.cases.push_back(std::move(below->proof));
    }
    return solution;
  }

  Subgoal assuming(Subgoal subgoal, Term subject, Term pattern) const {
    const bool is_recursive = theory_.sorts[theory_.sort_of(subject)].is_recursive;
    const std::uint8_t depth = subject.is_variable() ? subgoal.depths[place_of(subject)] : 1;
    subgoal.depths.resize(subgoal.depths.size() + pattern.arity(), depth + (is_recursive ? 1 : 0));
    if (!subject.is_variable()) {
      ++subgoal.term_splits;
      subgoal.assumptions.push_back({subject, pattern});
      return subgoal;
    }
    if (is_recursive) ++subgoal.variable_splits;
    for (Term& each : subgoal.instance) each = theory_.replace(each, subject, pattern);
    for (Equality& each : subgoal.assumptions) {
      each = {theory_.replace(each.left, subject, pattern), theory_.replace(each.right, subject, pattern)};
    }
    return subgoal;
  }

  const Goal& goal_;
  const Workshop& workshop_;
  Theory& theory_;
  std::uint64_t deadline_;
  std::vector<Subgoal> stuck_;
};

/// Whether each recursive call takes one argument apart, and the same one, so that structural induction follows it.
bool is_structural(const Theory& theory, SymbolId function) {
  const Operator& defined = theory[function];
  for (std::size_t i = 0; i < defined.parameters.size(); ++i) {
    bool descends = true;
    for (const Law& rule : theory.laws) {
      if (rule.kind != Law::Kind::Definition || theory.head(rule.left).cycle != defined.cycle) continue;
      // A lifted function is given the parts of a pattern as variables.
      const auto is_part = [&](Term argument) {
        return rule.left.is(function) ? argument != rule.left[i] && has_subterm(rule.left[i], argument)
                                      : argument.is_variable() && !theory.head(rule.left).is_topical;
      };
      visit_subterms(rule.right,
                     [&](Term call) { return descends = descends && (!call.is(function) || is_part(call[i])); });
    }
    const bool is_alone = std::ranges::count_if(theory.operators, [&](const Operator& each) {
                            return each.cycle == defined.cycle && each.is_topical;
                          }) <= 1;
    if (descends && is_alone && theory.sorts[defined.parameters[i]].is_recursive) return true;
  }
  return false;
}

void add_recursions(const Law& law, Theory& theory, std::vector<Measure>& measures) {
  if (!theory.is_confluent) return;
  visit_subterms(theory.key_of(law), [&](Term call) {
    if (!theory.is_call(call) || theory.head(call).cycle == 0 || !theory.head(call).terminates) return true;
    std::vector<Term> variables = variables_of(call);
    if (std::ranges::equal(variables, call.arguments()) && !is_structural(theory, call.symbol())) {
      measures.push_back({Measure::Kind::Recursion, std::move(variables), call});
    }
    return true;
  });
}

}  // namespace

Attempt attempt(const Goal& goal, const Workshop& workshop, std::uint64_t deadline) {
  return Splitter(goal, workshop, deadline).run();
}

std::vector<Measure> measures_for(const Law& law, const Workshop& workshop) {
  Theory& theory = workshop.theory;
  const Goal goal{law};
  const Subgoal root(law);
  Saturation saturation(goal, root, workshop);
  saturation.run(false);
  const Splits splits = splits_of(saturation, root, theory);

  std::vector<Measure> measures;
  add_recursions(law, theory, measures);
  const auto is_recursive = [&](Term variable) {
    const Sort& sort = theory.sorts[theory.sort_of(variable)];
    return sort.is_recursive && sort.kind == Sort::Kind::Data;
  };
  // A variable that no rule waits for yet may be waited for after a split.
  std::vector<Term> candidates = splits.variables;
  if (!splits.plain.empty() || candidates.empty())
    std::ranges::copy_if(law.variables, std::back_inserter(candidates), is_recursive);
  for (auto first = candidates.begin(); first != candidates.end(); ++first) {
    if (std::find(candidates.begin(), first, *first) != first) continue;
    Measure& measure = measures.emplace_back(Measure{Measure::Kind::Structure, {*first}});
    std::ranges::copy_if(law.variables, std::back_inserter(measure.variables),
                         [&](Term other) { return other != *first && is_recursive(other); });
  }
  const auto counts_down = [&](Term variable) {
    bool is_argument = false;
    visit_subterms(theory.key_of(law), [&](Term call) {
      is_argument =
          is_argument || (theory.is_call(call) && theory.head(call).cycle != 0 && has_subterm(call, variable));
      return true;
    });
    return is_argument && theory.sort_of(variable) == kIntSort &&
           theory.find(Builtin::LessEqual, kIntSort) != Theory::kTuple &&
           theory.find(Builtin::Subtract, kIntSort) != Theory::kTuple;
  };
  for (const Term variable : law.variables) {
    if (splits.variables.empty() && counts_down(variable)) measures.push_back({Measure::Kind::Integer, {variable}});
  }
  return measures;
}

bool follows_directly(const Law& law, const Workshop& workshop) {
  const Goal goal{law};
  const Subgoal root(law);
  Saturation saturation(goal, root, workshop);
  saturation.run();
  return saturation.is_closed();
}

bool restates(const Law& conjecture, const Law& law, const Workshop& workshop) {
  if (conjecture.conditions.size() != law.conditions.size()) return false;
  const Goal goal{law};
  const Subgoal root(law);
  Saturation saturation(goal, root, workshop);
  saturation.run();
  const Graph& graph = saturation.graph();
  std::vector<NodeId> binding(conjecture.variables.size(), kNoNode);
  bool is_renaming = false;
  const auto note_match = [&] {
    std::unordered_set<NodeId> images;
    is_renaming = is_renaming || std::ranges::all_of(binding, [&](NodeId node) {
                    return node == kNoNode ||
                           (graph[graph.best(node)].term.is_variable() && images.insert(graph.root(node)).second);
                  });
  };
  const auto match_sides = [&](NodeId left, NodeId right) {
    graph.match(conjecture.left, left, false, binding,
                [&] { graph.match(conjecture.right, right, false, binding, note_match); });
  };
  match_sides(saturation.sides().first, saturation.sides().second);
  match_sides(saturation.sides().second, saturation.sides().first);
  return is_renaming;
}

}  // namespace valley::induct
