#include "interp/induct/splits.hpp"

#include <algorithm>
#include <unordered_set>

#include "lang/term/deep_stack.hpp"

namespace valley::induct {
namespace {

/// What only lemmas have brought in from further away is not worth a split.
constexpr Generation kOldestSplit = 2;
constexpr std::uint32_t kDeepestVariable = 3;

class SplitFinder {
 public:
  SplitFinder(const Saturation& saturation, const Subgoal& subgoal, Theory& theory)
      : saturation_(saturation), graph_(saturation.graph()), subgoal_(subgoal), theory_(theory) {}

  Splits run() {
    const auto [left, right] = saturation_.sides();
    for (const NodeId side : {left, right}) {
      visit(side);
      if (theory_.sort_of(graph_[side].term) == kBoolSort && is_open(side)) splits_.doubtful.push_back(best(side));
    }
    distance_ = 1;
    for (const NodeId assumption : saturation_.assumptions()) visit(assumption);
    for (const Term truth : {theory_.yes, theory_.no}) {
      if (const NodeId node = graph_.node_of(truth); node != kNoNode) visit(node);
    }
    for (const Saturation::Instance& instance : saturation_.waiting()) offer_condition(instance);
    std::ranges::stable_sort(ranked_, {}, &std::pair<std::uint32_t, Term>::first);
    for (const auto& [rank, variable] : ranked_) splits_.variables.push_back(variable);
    return std::move(splits_);
  }

 private:
  Term best(NodeId node) const { return graph_[graph_.best(node)].term; }
  bool is_open(NodeId node) const {
    return graph_.constructor(node) == kNoNode && graph_[graph_.best(node)].is_value &&
           theory_.sorts[theory_.sort_of(graph_[node].term)].kind == Sort::Kind::Data;
  }

  /// Follows what the class is waiting for first, and then the rest of its terms.
  void visit(NodeId node) {
    check_depth();
    const bool is_truth = graph_.constructor(node) != kNoNode && theory_.sort_of(graph_[node].term) == kBoolSort;
    if ((is_truth && distance_ == 0) || !visited_.insert(graph_.root(node)).second) return;
    std::vector<NodeId> members;
    graph_.for_members(node, [&](NodeId member) {
      if (!graph_[member].is_unfolded &&
          (graph_[member].generation <= kOldestSplit || member == graph_.constructor(node)))
        members.push_back(member);
    });
    std::ranges::sort(members, {}, [&](NodeId member) { return std::pair(graph_[member].generation, member); });
    for (const NodeId member : members) {
      for (const NodeId blocker : blockers_of(member)) {
        visit(blocker);
        offer(blocker, graph_[member].generation);
      }
      for (std::size_t i = 0; i < graph_[member].term.arity(); ++i) visit(graph_.argument(member, i));
    }
  }

  void offer(NodeId blocker, Generation generation) {
    if (!is_open(blocker)) return;
    const Term term = best(blocker);
    // A record that a plain function gives is better got by evaluating that.
    const bool is_record = term.is_application() && theory_.sort_of(term) != kBoolSort &&
                           theory_.head(term).cycle == 0 && !blockers_of(graph_.best(blocker)).empty();
    if (!theory_.sorts[theory_.sort_of(term)].is_recursive && !is_record) return splits_.plain.push_back(term);
    if (!term.is_variable()) return generation == 0 ? splits_.doubtful.push_back(term) : void();
    const std::uint32_t depth = subgoal_.depths[place_of(term)];
    if (depth < kDeepestVariable) ranked_.emplace_back(2 * depth + distance_ + (generation > 0 ? 3 : 0), term);
  }

  /// The one condition that an instance still lacks, if it is a hypothesis or its conclusion is known to be false.
  void offer_condition(const Saturation::Instance& instance) {
    NodeId open = kNoNode;
    for (const auto& [left, right] : instance.cause.premises) {
      if (graph_.are_equal(left, right)) continue;
      if (open != kNoNode || !is_open(left) || !theory_.is_truth(graph_[right].term)) return;
      open = left;
    }
    const Inference& inference = instance.cause.inference;
    const NodeId left = graph_.find_term(inference.left);
    const NodeId right = graph_.find_term(inference.right);
    const bool are_present = left != kNoNode && right != kNoNode;
    if (open == kNoNode || (are_present && graph_.are_equal(left, right))) return;
    const bool is_refuted =
        are_present && graph_.constructor(left) != kNoNode && graph_.constructor(right) != kNoNode &&
        !have_same_head(graph_[graph_.constructor(left)].term, graph_[graph_.constructor(right)].term);
    const bool is_wanted = inference.kind == Inference::Kind::Hypothesis && (left != kNoNode || right != kNoNode);
    if ((is_refuted || is_wanted) && instance.generation <= kOldestSplit) splits_.plain.push_back(best(open));
  }

  std::vector<NodeId> blockers_of(NodeId call) const {
    std::vector<NodeId> blockers;
    const Term term = graph_[call].term;
    if (!term.is_application()) return blockers;
    if (theory_.is_comparison(term)) {
      blockers = {graph_.argument(call, 0), graph_.argument(call, 1)};
      // What is known of two variables is better used as it is.
      const auto is_variable = [&](NodeId operand) { return best(operand).is_variable(); };
      if (graph_.constructor(call) != kNoNode && std::ranges::all_of(blockers, is_variable) &&
          theory_.sorts[theory_.head(term).parameters[0]].is_recursive) {
        return {};
      }
    }
    for (const LawId id : theory_.head(term).rules) {
      const NodeId blocker = blocker_of(theory_.laws[id], call);
      if (blocker != kNoNode && std::ranges::count(blockers, blocker) == 0) blockers.push_back(blocker);
    }
    return blockers;
  }

  NodeId blocker_of(const Law& rule, NodeId call) const {
    std::vector<NodeId> binding(rule.variables.size(), kNoNode);
    NodeId blocker = kNoNode;
    for (std::size_t i = 0; i < rule.left.arity(); ++i) {
      if (!may_match(rule.left[i], graph_.argument(call, i), binding, blocker)) return kNoNode;
    }
    for (const Equality& condition : rule.conditions) {
      const NodeId subject = blocker == kNoNode ? graph_.find(condition.left, binding) : kNoNode;
      if (subject == kNoNode) break;
      if (!may_match(condition.right, subject, binding, blocker)) return kNoNode;
    }
    return blocker;
  }

  bool may_match(Term pattern, NodeId node, std::vector<NodeId>& binding, NodeId& blocker) const {
    check_depth();
    if (pattern.is_variable()) binding[place_of(pattern)] = node;
    if (!theory_.is_constructed(pattern)) return true;
    const NodeId constructor = graph_.constructor(node);
    if (constructor == kNoNode) {
      if (blocker == kNoNode) blocker = node;
      return true;
    }
    if (!have_same_head(pattern, graph_[constructor].term)) return false;
    for (std::size_t i = 0; i < pattern.arity(); ++i) {
      if (!may_match(pattern[i], graph_.argument(constructor, i), binding, blocker)) return false;
    }
    return true;
  }

  const Saturation& saturation_;
  const Graph& graph_;
  const Subgoal& subgoal_;
  Theory& theory_;
  /// 0 on the way from the sides, and 1 from the assumptions.
  std::uint32_t distance_ = 0;
  std::unordered_set<NodeId> visited_;
  std::vector<std::pair<std::uint32_t, Term>> ranked_;
  Splits splits_;
};

}  // namespace

Splits splits_of(const Saturation& saturation, const Subgoal& subgoal, Theory& theory) {
  return SplitFinder(saturation, subgoal, theory).run();
}

}  // namespace valley::induct
