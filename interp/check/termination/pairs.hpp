// Dependency pairs (Arts and Giesl, 2000), and their graph.
//
// A rule `f(s) -> ... g(t) ...` whose `g` heads rules gives the pair `f#(s) -> g#(t)`: one call leads to the other. The
// rules terminate just when no endless chain of pairs exists, with rewriting of the arguments in between. Such a chain
// ends up in one strongly connected component of the graph of which pair can follow which. So each component is a
// Problem of its own, and each technique removes pairs that no chain can hold infinitely often.
//
// Modulo AC, the extended rules `f(l, z) -> f(r, z)` make further problems, and the axioms are pairs that need only not
// grow (Yamada, Sternagel, Thiemann and Kusakari, "AC dependency pairs revisited", 2016).
#pragma once

#include <memory>
#include <vector>

#include "interp/check/termination/trs.hpp"

namespace valley::check {

struct Problem {
  std::shared_ptr<const Trs> trs;
  std::vector<Arrow> pairs;
  /// Between the pairs.
  Graph graph;
  /// Whether the pairs are those of extended rules.
  bool is_of_extensions = false;
};

/// The symbols `f#`.
class Marks {
 public:
  explicit Marks(System& system) : system_(system) {}

  Term mark(Term call);
  Term unmark(Term call) const;
  SymbolId unmark(SymbolId symbol) const { return plain_.at(symbol); }
  bool is_marked(SymbolId symbol) const { return plain_.contains(symbol); }

 private:
  System& system_;
  std::unordered_map<SymbolId, SymbolId> marked_;
  std::unordered_map<SymbolId, SymbolId> plain_;
};

std::vector<Problem> initial_problems(System& system, Marks& marks, const std::shared_ptr<const Trs>& trs);

/// The components of a problem whose graph is yet to be made.
std::vector<Problem> decompose(System& system, Problem problem);
/// The components that are left when some pairs are removed.
std::vector<Problem> without(const Problem& problem, const std::vector<bool>& is_removed);

/// What an argument of a pair's right side can be rewritten to before the next pair applies.
Variables variables_in_chains(const Problem& problem);

/// The axioms of a symbol with a theory, as rules in both directions. For `f#` they rearrange the root, and with
/// `drops`, also drop a summand.
std::vector<Arrow> axioms_of(System& system, const Marks& marks, SymbolId symbol, bool drops);

}  // namespace valley::check
