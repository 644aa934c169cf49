// An e-graph: terms in classes of equal ones, closed under congruence and the injectivity of free constructors.
//
// Each distinct term is a node. Each merge adds an edge between the two nodes that it was about, so the edges form a
// forest in which the path between two equal nodes is a proof (Nieuwenhuis and Oliveras 2005). Nothing is oriented,
// which is why commutativity is a lemma like any other.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interp/induct/meter.hpp"
#include "interp/induct/proof.hpp"
#include "lang/term/function_ref.hpp"

namespace valley::induct {

using NodeId = std::uint32_t;
using NodePair = std::pair<NodeId, NodeId>;
inline constexpr NodeId kNoNode = UINT32_MAX;

/// How far a term is from the subgoal: 0 for its own terms and all that they evaluate to, 1 for those of the induction
/// hypotheses, and one more for each lemma on the way.
using Generation = std::uint8_t;
/// That of the terms that only serve an explanation.
inline constexpr Generation kAside = 100;

/// An inference whose premises are still pairs of equal nodes.
struct Cause {
  Inference inference;
  std::vector<NodePair> premises;
};

class Graph {
 public:
  struct Node {
    Term term;
    std::uint32_t first_argument = 0;
    Generation generation = 0;
    /// How many steps of functions that may not terminate have led to it.
    std::uint8_t age = 0;
    bool is_value = false;
    /// Whether a rule has evaluated it.
    bool is_unfolded = false;
    /// The node that stands for it: another if the two are congruent.
    NodeId original = kNoNode;
    NodeId root = kNoNode;
    /// The members of a class form a ring.
    NodeId next = kNoNode;
  };

  Graph(Theory& theory, Meter& meter) : theory_(theory), meter_(meter) {}

  /// It may merge classes.
  NodeId add(Term term, Generation generation, std::uint8_t age = 0);
  /// The nodes are those of the inference's two sides.
  void merge(NodeId left, NodeId right, Cause cause);
  void mark_unfolded(NodeId node);

  const Node& operator[](NodeId node) const { return nodes_[node]; }
  NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  /// Those that are congruent to no earlier one.
  std::size_t originals() const { return originals_; }
  bool is_original(NodeId node) const { return nodes_[node].original == node; }
  NodeId original(NodeId node) const;
  NodeId node_of(Term term) const;
  NodeId argument(NodeId node, std::size_t position) const {
    return arguments_[nodes_[node].first_argument + position];
  }
  NodeId root(NodeId node) const { return nodes_[node].root; }
  bool are_equal(NodeId left, NodeId right) const { return root(left) == root(right); }
  /// A member of the node's class that starts with a constructor, a literal or a closure.
  NodeId constructor(NodeId node) const { return classes_[root(node)].constructor; }
  /// The member that is put for a variable: a value if any is, and as far evaluated as any.
  NodeId best(NodeId node) const { return classes_[root(node)].best; }
  /// Two equal nodes that start with different free constructors.
  const std::optional<NodePair>& clash() const { return clash_; }
  /// Grows with each new node and each merge.
  std::uint64_t changes() const { return changes_; }

  /// Calls `visit` on each original member of the node's class.
  template <typename Visit>
  void for_members(NodeId node, const Visit& visit) const {
    NodeId member = node;
    do {
      if (is_original(member)) visit(member);
      member = nodes_[member].next;
    } while (member != node);
  }

  /// A node that equals the instance by congruence alone, if there is one. `binding` is by the places of variables.
  NodeId find(Term pattern, std::span<const NodeId> binding) const;
  /// The same for a term whose variables are those of the graph.
  NodeId find_term(Term term) const;
  /// E-matching: calls `found` for each extension of `binding` under which the pattern is in the node's class. With
  /// `at_node`, it must start at that very node. The graph must not change meanwhile.
  void match(Term pattern, NodeId node, bool at_node, std::vector<NodeId>& binding, FunctionRef<void()> found) const;

 private:
  friend class Explainer;
  static constexpr std::uint32_t kCongruence = UINT32_MAX;

  struct Class {
    std::uint32_t size = 1;
    NodeId constructor = kNoNode;
    NodeId best = kNoNode;
    std::vector<NodeId> users;
  };
  struct Edge {
    NodeId from = kNoNode;
    NodeId to = kNoNode;
    std::uint32_t cause = kCongruence;
  };

  void rejuvenate(NodeId node, Generation generation);
  void close();
  void unite(Edge edge);
  void unite_constructors(NodeId kept, NodeId absorbed);
  void enter(NodeId node);
  NodeId better(NodeId first, NodeId second) const;
  std::uint64_t signature(NodeId node) const;
  bool has_arguments(NodeId node, SymbolId symbol, FunctionRef<NodeId(std::size_t)> argument_at) const;
  NodeId find_by(Term pattern, FunctionRef<NodeId(Term)> node_of_variable) const;
  void match_arguments(Term pattern, NodeId node, std::size_t first, std::vector<NodeId>& binding,
                       FunctionRef<void()> found) const;

  Theory& theory_;
  Meter& meter_;
  std::vector<Node> nodes_;
  std::vector<NodeId> arguments_;
  /// By their roots.
  std::vector<Class> classes_;
  /// For each node, the edge toward the root of its tree.
  std::vector<Edge> forest_;
  std::vector<Cause> causes_;
  std::unordered_map<Term, NodeId> by_term_;
  std::unordered_map<std::uint64_t, NodeId> by_signature_;
  std::vector<Edge> pending_;
  std::optional<NodePair> clash_;
  std::size_t originals_ = 0;
  std::uint64_t changes_ = 0;
};

}  // namespace valley::induct
