#include "interp/induct/explainer.hpp"

#include <algorithm>

#include "lang/term/deep_stack.hpp"

namespace valley::induct {
namespace {

/// A step counts once for each symbol above it.
constexpr std::size_t kMostSteps = 200'000;
constexpr std::uint32_t kLargestLink = 20'000;

/// Cuts out each part of the chain that comes back to where it started.
void remove_detours(Chain& chain) {
  if (chain.steps.size() < 2) return;
  std::unordered_map<Term, std::size_t> last_visit;
  for (std::size_t i = 0; i < chain.steps.size(); ++i) last_visit[chain.steps[i].result] = i + 1;
  std::vector<Step> kept;
  for (std::size_t i = last_visit[chain.start]; i < chain.steps.size(); i = last_visit[kept.back().result]) {
    kept.push_back(chain.steps[i]);
  }
  chain.steps = std::move(kept);
}

}  // namespace

Chain Explainer::explain(NodeId from, NodeId to) {
  check_depth();
  Chain chain{graph_[from].term};
  for (const Graph::Edge& edge : path(from, to)) {
    if (edge.cause == Graph::kCongruence) {
      add_congruence(edge.from, edge.to, chain);
    } else {
      chain.steps.push_back({graph_[edge.to].term, inference_of(edge.cause)});
    }
  }
  steps_ += chain.steps.size();
  graph_.meter_.charge(1 + 2 * chain.steps.size());
  if (steps_ > kMostSteps) throw TooLong();
  remove_detours(chain);
  return chain;
}

std::vector<Graph::Edge> Explainer::path(NodeId from, NodeId to) const {
  const auto to_root = [&](NodeId node) {
    std::vector<Graph::Edge> edges;
    for (; graph_.forest_[node].to != kNoNode; node = graph_.forest_[node].to) edges.push_back(graph_.forest_[node]);
    return edges;
  };
  if (from == to) return {};
  std::vector<Graph::Edge> up = to_root(from);
  std::vector<Graph::Edge> down = to_root(to);
  while (!up.empty() && !down.empty() && up.back().from == down.back().from) {
    up.pop_back();
    down.pop_back();
  }
  for (; !down.empty(); down.pop_back()) up.push_back({down.back().to, down.back().from, down.back().cause});
  return up;
}

void Explainer::add_congruence(NodeId from, NodeId to, Chain& chain) {
  const Term start = graph_[from].term;
  std::vector<Term> arguments(start.arguments().begin(), start.arguments().end());
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    for (Step& step : explain(graph_.argument(from, i), graph_.argument(to, i)).steps) {
      arguments[i] = step.result;
      chain.steps.push_back({graph_.theory_.terms.apply(start.symbol(), arguments), std::move(step.inference)});
      if (chain.end().size() > kLargestLink) throw TooLong();
    }
  }
}

std::shared_ptr<const Inference> Explainer::inference_of(std::uint32_t cause) {
  if (const auto known = inferences_.find(cause); known != inferences_.end()) return known->second;
  Inference inference = graph_.causes_[cause].inference;
  for (const auto& [from, to] : graph_.causes_[cause].premises) inference.premises.push_back(explain(from, to));
  if (inference.kind == Inference::Kind::Assumption) assumptions_.push_back({inference.left, inference.right});
  return inferences_[cause] = std::make_shared<const Inference>(std::move(inference));
}

}  // namespace valley::induct
