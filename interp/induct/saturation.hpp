// Equality saturation for one case: all that rules, assumptions, hypotheses and lemmas say about its terms, up to a
// bound. Rules are applied until none is left, and the others in rounds, since they could go on for ever.
#pragma once

#include <unordered_set>
#include <vector>

#include "interp/induct/graph.hpp"
#include "interp/induct/hypotheses.hpp"
#include "interp/induct/subgoal.hpp"

namespace valley::induct {

class Saturation {
 public:
  /// An instance of a law whose premises are not all known to hold.
  struct Instance {
    Cause cause;
    Generation generation = 0;
  };

  /// The arguments must outlive it.
  Saturation(const Goal& goal, const Subgoal& subgoal, const Workshop& workshop);

  /// Without lemmas, terms stay as the rules and the hypotheses leave them.
  void run(bool with_lemmas = true);
  bool is_closed() const { return graph_.clash() || graph_.are_equal(sides_.first, sides_.second); }

  bool has_used_lemmas() const { return has_used_lemmas_; }
  const Graph& graph() const { return graph_; }
  NodePair sides() const { return sides_; }
  /// The left side of each.
  const std::vector<NodeId>& assumptions() const { return assumptions_; }
  const std::vector<Instance>& waiting() const { return waiting_; }

 private:
  struct Match {
    const Trigger* trigger;
    std::vector<NodeId> binding;
    Generation generation;
  };

  void evaluate();
  void unfold(NodeId node);
  bool apply_rule(LawId id, NodeId node);
  bool apply_builtin(NodeId node);

  void use_hypotheses();
  void use_hypothesis(const Hypothesis& hypothesis);
  void use_lemmas();
  void find_matches(const Trigger& trigger, NodeId node, std::vector<NodeId>& binding, std::vector<Match>& matches);
  void match_further(const Trigger& trigger, std::size_t next, std::vector<NodeId>& binding, FunctionRef<void()> found);
  bool holds(Equality sides, std::span<const NodeId> binding) const;
  void instantiate(const Law& law, Inference inference, const Match& match, std::span<const Equality> guards);
  bool complete(Instance& instance);

  const Goal& goal_;
  const Subgoal& subgoal_;
  const Workshop& workshop_;
  Theory& theory_;
  Graph graph_;
  NodePair sides_;
  std::vector<NodeId> assumptions_;
  /// The calls within the law.
  std::vector<Term> parts_;
  std::vector<NodeId> scratch_;
  std::vector<Unfolding> unfoldings_;
  std::vector<Instance> waiting_;
  /// Hashes of the instances that were made.
  std::unordered_set<std::uint64_t> made_;
  /// The count of the graph's changes after the last evaluation.
  std::uint64_t evaluated_at_ = 0;
  bool has_used_lemmas_ = false;
};

}  // namespace valley::induct
