// Why two nodes of a graph are equal: the path between them in its forest, as a chain of single replacements.
#pragma once

#include <exception>
#include <memory>
#include <unordered_map>
#include <vector>

#include "interp/induct/graph.hpp"

namespace valley::induct {

/// A chain would be longer than anyone could read, or than it is worth to check.
struct TooLong : std::exception {};

class Explainer {
 public:
  explicit Explainer(const Graph& graph) : graph_(graph) {}

  /// Throws TooLong.
  Chain explain(NodeId from, NodeId to);
  /// Those that the chains so far rest on.
  const std::vector<Equality>& assumptions() const { return assumptions_; }

 private:
  std::vector<Graph::Edge> path(NodeId from, NodeId to) const;
  void add_congruence(NodeId from, NodeId to, Chain& chain);
  std::shared_ptr<const Inference> inference_of(std::uint32_t cause);

  const Graph& graph_;
  std::unordered_map<std::uint32_t, std::shared_ptr<const Inference>> inferences_;
  std::vector<Equality> assumptions_;
  std::size_t steps_ = 0;
};

}  // namespace valley::induct
