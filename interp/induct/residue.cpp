#include "interp/induct/residue.hpp"

#include <algorithm>

namespace valley::induct {
namespace {

constexpr std::size_t kTermsPerClass = 4;
constexpr int kMostPasses = 6;

class Extractor {
 public:
  Extractor(const Graph& graph, Theory& theory, Meter& meter, bool keeps_detours)
      : graph_(graph), theory_(theory), keeps_detours_(keeps_detours), terms_(graph.size()) {
    bool has_changed = true;
    for (int pass = 0; pass < kMostPasses && has_changed; ++pass) {
      has_changed = false;
      for (NodeId node = 0; node < graph.size(); ++node) {
        if (!is_normal(node) || !may_stand_for_class(node)) continue;
        meter.charge(8);
        for (const Term term : terms_at(node)) has_changed = offer(graph.root(node), term) || has_changed;
      }
    }
  }

  bool is_normal(NodeId node) const {
    return graph_.is_original(node) && !graph_[node].is_unfolded && graph_[node].generation < kAside;
  }

  std::vector<Term> terms_of(NodeId node) const {
    const std::vector<Term>& found = terms_[graph_.root(node)];
    return found.empty() ? std::vector{graph_[graph_.best(node)].term} : found;
  }

  /// The node over the smallest terms of its arguments, and then with one of them varied.
  std::vector<Term> terms_at(NodeId node) const {
    const Term term = graph_[node].term;
    if (term.arity() == 0) return {term};
    std::vector<Term> arguments;
    for (std::size_t i = 0; i < term.arity(); ++i) {
      const std::vector<Term>& known = terms_[graph_.root(graph_.argument(node, i))];
      const NodeId constructor = graph_.constructor(graph_.argument(node, i));
      if (known.empty() && (constructor == kNoNode || !graph_[constructor].term.is_literal())) return {};
      arguments.push_back(known.empty() ? graph_[constructor].term : known[0]);
    }
    std::vector<Term> found{theory_.terms.apply(term.symbol(), arguments)};
    for (std::size_t i = 0; i < term.arity(); ++i) {
      const std::vector<Term>& known = terms_[graph_.root(graph_.argument(node, i))];
      for (std::size_t other = known.size(); other-- > 0;) {
        arguments[i] = known[other];
        if (other > 0) found.push_back(theory_.terms.apply(term.symbol(), arguments));
      }
    }
    return found;
  }

 private:
  /// Where a class has a constructor, the rules that looked at it have gone on from that.
  bool may_stand_for_class(NodeId node) const {
    const NodeId constructor = graph_.constructor(node);
    return constructor == kNoNode || !theory_.is_call(graph_[node].term) || graph_[constructor].term.arity() > 0;
  }

  bool offer(NodeId root, Term term) {
    std::vector<Term>& known = terms_[root];
    // A term that holds another of its class is a detour, unless it is there to show what a hypothesis is about.
    if (std::ranges::any_of(known, [&](Term other) {
          return other == term || (has_subterm(term, other) && (!keeps_detours_ || term.size() > 2 * other.size() + 6));
        }))
      return false;
    const auto rank = [&](Term each) {
      return std::pair(graph_.constructor(root) != kNoNode && !theory_.is_constructed(each), each.size());
    };
    const auto place = std::ranges::upper_bound(known, rank(term), {}, rank);
    if (place - known.begin() == kTermsPerClass) return false;
    known.insert(place, term);
    known.resize(std::min(known.size(), kTermsPerClass));
    return true;
  }

  const Graph& graph_;
  Theory& theory_;
  bool keeps_detours_;
  /// By roots, the best first.
  std::vector<std::vector<Term>> terms_;
};

}  // namespace

Residue residue_of(const Saturation& saturation, Theory& theory, Meter& meter) {
  const Graph& graph = saturation.graph();
  const Extractor extractor(graph, theory, meter, !saturation.has_used_lemmas());
  Residue residue{extractor.terms_of(saturation.sides().first), extractor.terms_of(saturation.sides().second)};
  for (NodeId node = 0; node < graph.size(); ++node) {
    if (!extractor.is_normal(node) || graph[node].generation > 1 || !theory.is_call(graph[node].term)) continue;
    const std::vector<Term> own = extractor.terms_at(node);
    const Term shared = extractor.terms_of(node)[0];
    if (!own.empty() && own[0] != shared) residue.facts.push_back({own[0], shared});
  }
  return residue;
}

}  // namespace valley::induct
