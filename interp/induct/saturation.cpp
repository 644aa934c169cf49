#include "interp/induct/saturation.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "interp/induct/arithmetic.hpp"
#include "interp/induct/builtins.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

/// Rules may make this many times as many terms as lemmas may.
constexpr std::size_t kRoomForRules = 6;
/// How far a function that may not terminate is unfolded.
constexpr std::uint8_t kOldestAge = 8;
constexpr std::uint32_t kLargestInstance = 3000;
constexpr std::size_t kMostMatches = 2000;
constexpr std::size_t kMostWaiting = 200;
constexpr Generation kOldestForward = 3;

/// Terms for the variables that have none yet. False if one that must be a value is not.
bool choose_terms(const Graph& graph, const Law& law, std::span<const NodeId> nodes, Binding& terms) {
  terms.resize(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (terms[i] || nodes[i] == kNoNode) continue;
    const Graph::Node& best = graph[graph.best(nodes[i])];
    if ((law.over_values && !best.is_value) || best.term.size() > kLargestInstance) return false;
    terms[i] = best.term;
  }
  return true;
}

}  // namespace

Saturation::Saturation(const Goal& goal, const Subgoal& subgoal, const Workshop& workshop)
    : goal_(goal), subgoal_(subgoal), workshop_(workshop), theory_(workshop.theory), graph_(theory_, workshop.meter) {
  sides_.first = graph_.add(theory_.instantiate(goal.law.left, subgoal.instance), 0);
  sides_.second = graph_.add(theory_.instantiate(goal.law.right, subgoal.instance), 0);
  for (const auto& [left, right] : subgoal.assumptions) {
    assumptions_.push_back(graph_.add(left, 0));
    graph_.merge(assumptions_.back(), graph_.add(right, 0), {{.left = left, .right = right}});
  }
}

void Saturation::run(bool with_lemmas) {
  evaluate();
  for (std::uint32_t round = 0; round < workshop_.effort.rounds && !is_closed(); ++round) {
    const std::uint64_t changes = graph_.changes();
    use_hypotheses();
    evaluate();
    const std::uint64_t without_lemmas = graph_.changes();
    if (with_lemmas && !is_closed()) use_lemmas();
    has_used_lemmas_ = has_used_lemmas_ || graph_.changes() != without_lemmas;
    evaluate();
    if (graph_.changes() == changes) break;
  }
}

void Saturation::evaluate() {
  const std::size_t room = kRoomForRules * workshop_.effort.terms;
  const auto may_go_on = [&] { return !is_closed() && graph_.originals() < room && graph_.size() < 8 * room; };
  while (may_go_on() && evaluated_at_ != graph_.changes()) {
    evaluated_at_ = graph_.changes();
    for (NodeId node = 0; node < graph_.size() && may_go_on(); ++node) unfold(node);
    for (Instance& instance : std::exchange(waiting_, {})) {
      if (!complete(instance)) waiting_.push_back(std::move(instance));
    }
    if (evaluated_at_ == graph_.changes() && !is_closed())
      propagate_arithmetic(graph_, sides_, theory_, workshop_.meter);
  }
}

void Saturation::unfold(NodeId node) {
  const Graph::Node& call = graph_[node];
  if (call.original != node || call.is_unfolded || !call.term.is_application() || call.age >= kOldestAge) return;
  const Operator& head = theory_.head(call.term);
  if (head.builtin != Builtin::None && apply_builtin(node)) return;
  for (const LawId rule : head.rules) {
    if (apply_rule(rule, node)) return;
  }
}

bool Saturation::apply_builtin(NodeId node) {
  const Graph::Node call = graph_[node];
  if (graph_.constructor(graph_.argument(node, 0)) == kNoNode) return false;
  std::vector<Term> operands;
  for (std::size_t i = 0; i < call.term.arity(); ++i) {
    const NodeId known = graph_.constructor(graph_.argument(node, i));
    operands.push_back(graph_[known == kNoNode ? graph_.argument(node, i) : known].term);
  }
  workshop_.meter.charge(2);
  const Term left = theory_.terms.apply(call.term.symbol(), operands);
  const Term right = compute(theory_, left);
  if (!right || right.size() > kLargestInstance) return false;
  graph_.mark_unfolded(node);
  const NodeId from = graph_.add(left, call.generation, call.age);
  // A large numeral is as good as endless.
  const bool may_go_on = !theory_.head(left).terminates || theory_.head(left).builtin == Builtin::Numeral;
  const NodeId to = graph_.add(right, call.generation, call.age + (may_go_on ? 1 : 0));
  graph_.merge(from, to, {{.kind = Inference::Kind::Computation, .left = left, .right = right}});
  return true;
}

bool Saturation::apply_rule(LawId id, NodeId node) {
  const Law& rule = theory_.laws[id];
  const Graph::Node call = graph_[node];
  workshop_.meter.charge();
  scratch_.assign(rule.variables.size(), kNoNode);
  std::optional<std::vector<NodeId>> nodes;
  const auto matches = [&](Term pattern, NodeId subject, bool at_node) {
    nodes.reset();
    graph_.match(pattern, subject, at_node, scratch_, [&] { nodes = nodes.value_or(scratch_); });
    if (nodes) scratch_ = *nodes;
    return nodes.has_value();
  };
  if (!matches(rule.left, node, true)) return false;

  Cause cause{{.kind = Inference::Kind::Law, .law = id}};
  Binding& binding = cause.inference.binding;
  const auto age = static_cast<std::uint8_t>(call.age + (theory_.head(call.term).terminates ? 0 : 1));
  const auto add = [&](Term term) { return graph_.add(theory_.instantiate(term, binding), call.generation, age); };
  if (!choose_terms(graph_, rule, *nodes, binding)) return false;
  for (const Equality& condition : rule.conditions) {
    const NodeId subject = add(condition.left);
    if (!theory_.is_pattern(condition.right)) add(condition.right);
    if (!matches(condition.right, subject, false) || !choose_terms(graph_, rule, *nodes, binding)) return false;
    cause.premises.emplace_back(subject, add(condition.right));
  }
  graph_.mark_unfolded(node);
  const NodeId from = add(rule.left);
  const NodeId to = add(rule.right);
  if (goal_.measure.kind == Measure::Kind::Recursion) unfoldings_.push_back({from, id, binding});
  cause.inference.left = graph_[from].term;
  cause.inference.right = graph_[to].term;
  graph_.merge(from, to, std::move(cause));
  return true;
}

void Saturation::use_hypotheses() {
  if (goal_.measure.kind == Measure::Kind::None) return;
  if (parts_.empty()) {
    visit_subterms(theory_.key_of(goal_.law), [&](Term part) {
      if (theory_.is_call(part) && !part.is(Theory::kTuple)) parts_.push_back(part);
      return true;
    });
  }
  for (const Hypothesis& hypothesis : hypotheses_of(goal_, subgoal_, graph_, unfoldings_, theory_)) {
    if (!is_closed()) use_hypothesis(hypothesis);
  }
}

/// A hypothesis is instantiated wherever a side of it matches. Where a smaller part matches a term of the subgoal, or
/// none does, the variables that are left open are taken as they are in this case.
void Saturation::use_hypothesis(const Hypothesis& hypothesis) {
  const Law& law = goal_.law;
  std::vector<NodeId> binding(law.variables.size(), kNoNode);
  std::vector<Term> fixed;
  for (std::size_t i = 0; i < binding.size(); ++i) {
    if (!hypothesis.fixed[i]) continue;
    binding[i] = graph_.add(hypothesis.fixed[i], 1);
    fixed.push_back(law.variables[i]);
  }
  std::deque<Trigger> triggers;
  for (const Term side : {law.left, law.right}) {
    Trigger whole{.pattern = side};
    if (side.arity() > 0 && complete_trigger(whole, law, fixed)) triggers.push_back(std::move(whole));
  }
  for (const Term part : parts_) {
    if (std::ranges::any_of(fixed, [&](Term variable) { return has_subterm(part, variable); })) {
      triggers.push_back({.kind = Trigger::Kind::Growing, .pattern = part});
    }
  }
  std::vector<Match> matches;
  for (NodeId node = 0; node < graph_.size(); ++node) {
    for (const Trigger& trigger : triggers) {
      const bool is_near = trigger.kind == Trigger::Kind::Simplifying || graph_[node].generation == 0;
      if (is_near && graph_.is_original(node) && graph_[node].term.is(trigger.pattern.symbol()))
        find_matches(trigger, node, binding, matches);
    }
  }
  if (hypothesis.is_eager) matches.push_back({nullptr, binding, 0});
  for (Match& match : matches) {
    for (std::size_t i = 0; i < binding.size(); ++i) {
      if (match.binding[i] == kNoNode) match.binding[i] = graph_.add(subgoal_.instance[i], 1);
    }
    ++match.generation;
    instantiate(law,
                {.kind = Inference::Kind::Hypothesis,
                 .law = static_cast<LawId>(theory_.laws.size()),
                 .binding = hypothesis.fixed,
                 .descent = hypothesis.descent},
                match, hypothesis.guards);
  }
}

void Saturation::use_lemmas() {
  std::vector<Match> matches;
  std::vector<NodeId> binding;
  for (NodeId node = 0; node < graph_.size(); ++node) {
    const Graph::Node& found = graph_[node];
    if (found.original != node || !found.term.is_application() || found.generation >= kAside) continue;
    for (const Trigger& trigger : workshop_.lemmas.at(found.term.symbol())) {
      if (trigger.kind == Trigger::Kind::Growing && found.generation > workshop_.effort.growth) continue;
      if (trigger.kind == Trigger::Kind::Forward && found.generation > kOldestForward) continue;
      binding.assign(theory_.laws[trigger.law].variables.size(), kNoNode);
      find_matches(trigger, node, binding, matches);
    }
  }
  // If there is no room for all, those that simplify are worth most.
  std::ranges::stable_sort(matches, {},
                           [](const Match& match) { return match.trigger->kind == Trigger::Kind::Growing; });
  for (Match& match : matches) {
    const Law& law = theory_.laws[match.trigger->law];
    const auto is_due = [&](Equality condition) { return holds(condition, match.binding); };
    if (match.trigger->kind == Trigger::Kind::Forward && !std::ranges::all_of(law.conditions, is_due)) continue;
    const bool adds_nothing =
        graph_.find(law.left, match.binding) != kNoNode && graph_.find(law.right, match.binding) != kNoNode;
    if (graph_.originals() > workshop_.effort.terms && !adds_nothing) continue;
    match.generation = std::max<Generation>(2, match.generation + 1);
    instantiate(law, {.kind = Inference::Kind::Law, .law = match.trigger->law}, match, {});
    if (is_closed()) return;
  }
}

void Saturation::find_matches(const Trigger& trigger, NodeId node, std::vector<NodeId>& binding,
                              std::vector<Match>& matches) {
  workshop_.meter.charge();
  if (matches.size() >= kMostMatches) return;
  graph_.match(trigger.pattern, node, true, binding, [&] {
    match_further(trigger, 0, binding, [&] {
      workshop_.meter.charge(2);
      if (matches.size() < kMostMatches) matches.push_back({&trigger, binding, graph_[node].generation});
    });
  });
}

void Saturation::match_further(const Trigger& trigger, std::size_t next, std::vector<NodeId>& binding,
                               FunctionRef<void()> found) {
  if (next == trigger.further.size()) return found();
  const Equality condition = trigger.further[next];
  workshop_.meter.charge(1 + graph_.size() / 16);
  for (NodeId node = 0; node < graph_.size(); ++node) {
    if (!graph_.is_original(node) || !graph_[node].term.is(condition.left.symbol())) continue;
    graph_.match(condition.right, node, false, binding, [&] {
      graph_.match(condition.left, node, true, binding, [&] { match_further(trigger, next + 1, binding, found); });
    });
  }
}

bool Saturation::holds(Equality sides, std::span<const NodeId> binding) const {
  const NodeId left = graph_.find(sides.left, binding);
  const NodeId right = left == kNoNode ? kNoNode : graph_.find(sides.right, binding);
  return right != kNoNode && graph_.are_equal(left, right);
}

void Saturation::instantiate(const Law& law, Inference inference, const Match& match,
                             std::span<const Equality> guards) {
  if (holds({law.left, law.right}, match.binding) || graph_.size() > 8 * kRoomForRules * workshop_.effort.terms) return;
  std::uint64_t hash = mixed(inference.law, static_cast<std::uint32_t>(guards.size()));
  for (const NodeId node : match.binding) hash = mixed(hash, graph_.root(node));
  if (!made_.insert(hash).second || !choose_terms(graph_, law, match.binding, inference.binding)) return;
  const auto instance_of = [&](Term term) { return theory_.instantiate(term, inference.binding); };
  const auto add = [&](Term term) { return graph_.add(term, match.generation); };
  inference.left = instance_of(law.left);
  inference.right = instance_of(law.right);
  Instance instance{.generation = match.generation};
  for (const Equality& condition : law.conditions) {
    const NodeId left = add(instance_of(condition.left));
    instance.cause.premises.emplace_back(left, add(instance_of(condition.right)));
  }
  for (const Equality& guard : guards) {
    const NodeId left = add(guard.left);
    instance.cause.premises.emplace_back(left, add(guard.right));
  }
  instance.cause.inference = std::move(inference);
  if (!complete(instance) && waiting_.size() < kMostWaiting) waiting_.push_back(std::move(instance));
}

/// Whether it is done with.
bool Saturation::complete(Instance& instance) {
  const auto is_met = [&](NodePair premise) { return graph_.are_equal(premise.first, premise.second); };
  if (!std::ranges::all_of(instance.cause.premises, is_met)) return false;
  const NodeId left = graph_.add(instance.cause.inference.left, instance.generation);
  const NodeId right = graph_.add(instance.cause.inference.right, instance.generation);
  graph_.merge(left, right, std::move(instance.cause));
  return true;
}

}  // namespace valley::induct
