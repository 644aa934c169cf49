#include "interp/compile/demand.hpp"

#include <algorithm>
#include <vector>

#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

class Demand {
 public:
  Demand(Functions& functions, const Tree& tree, std::span<const Term> targets)
      : functions_(functions), tree_(tree), targets_(targets.first(std::min<std::size_t>(targets.size(), 64))) {}

  Mask of(NodeId id, Mask on_failure) {
    check_depth();
    const Node& node = tree_[id];
    switch (node.kind) {
      case Node::Kind::NoRule: return on_failure;
      case Node::Kind::Irreducible: return 0;
      case Node::Kind::Leaf: return of(node.term);
      case Node::Kind::Switch: return of(node.term) | (on_failure & of_every_edge(node, on_failure));
      case Node::Kind::Join: return of(node.term) | of(node.other) | of_every_edge(node, on_failure);
      case Node::Kind::Bind: return of(node.term) | of_every_edge(node, on_failure);
      case Node::Kind::Let: return of_let(node, on_failure);
      case Node::Kind::Fresh:
      case Node::Kind::Or: return of_every_edge(node, on_failure);
    }
    return 0;
  }

 private:
  Mask of_every_edge(const Node& node, Mask on_failure) {
    Mask mask = kEverything;
    for (const Edge& edge : node.edges) mask &= of(edge.next, on_failure);
    return mask;
  }

  /// A use of the variable needs what its term needs. Failure is taken to use none of it.
  Mask of_let(const Node& node, Mask on_failure) {
    constexpr std::size_t kMostLets = 64;
    if (lets_.size() == kMostLets) return of_every_edge(node, on_failure);
    lets_.emplace_back(node.other, of(node.term));
    const Mask mask = of_every_edge(node, on_failure);
    lets_.pop_back();
    return mask;
  }

  Mask of(Term term) {
    Mask mask = 0;
    for (std::size_t place = 0; place < targets_.size(); ++place) {
      if (targets_[place] == term) mask |= Mask{1} << place;
    }
    for (const auto& [variable, its] : lets_) {
      if (variable == term) mask |= its;
    }
    if (term.arity() == 0 || term.size() > kLargestCompiled || functions_.is_free(term.symbol())) return mask;
    if (functions_.symbol(term.symbol()).builtin == Builtin::Choice) {
      return mask | (of(term[0]) & of(term[1]));
    }
    const Mask needed = functions_[term.symbol()].needed;
    for (std::size_t place = 0; place < term.arity(); ++place) {
      if (has(needed, place)) mask |= of(term[place]);
    }
    return mask;
  }

  Functions& functions_;
  const Tree& tree_;
  std::span<const Term> targets_;
  std::vector<std::pair<Term, Mask>> lets_;
};

}  // namespace

Mask demand(Functions& functions, const Tree& tree, NodeId node, std::span<const Term> targets, Mask on_failure) {
  return Demand(functions, tree, targets).of(node, on_failure);
}

Mask demand_on_parameters(Functions& functions, const Function& function) {
  const std::vector<Term> parameters = first_variables(functions.terms(), std::min(function.arity, 64U));
  Demand analysis(functions, function.tree, parameters);
  const Mask when_stuck = function.matchable ? 0 : kEverything;
  return analysis.of(function.tree.root, analysis.of(function.tree.otherwise, when_stuck));
}

}  // namespace valley
