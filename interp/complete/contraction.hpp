// The four contraction rules of conditional completion (Dershowitz and Plaisted, "Rewriting", section 9), which
// replace a clause by a simpler one that says the same:
//
//   delete a clause whose conclusion is trivial     simplify a condition by rewriting
//   delete a condition that is trivial              compose: rewrite the conclusion
//
// The other conditions of a clause serve as rules meanwhile. So `p(x) = true, p(x) = false` comes to hold
// `false = true`, which shows that it is never met.
#pragma once

#include <vector>

#include "interp/complete/derivations.hpp"
#include "interp/complete/workspace.hpp"

namespace valley::prover {

class Contractor {
 public:
  Contractor(const Workspace& workspace, Derivations& derivations)
      : order_(workspace.order),
        rewriter_(workspace.rewriter),
        facts_(workspace.facts),
        theories_(workspace.theories),
        derivations_(derivations),
        meter_(workspace.meter) {}

  /// These give false if the clause is to be deleted. The first is quick, and uses plain rules alone.
  bool estimate(Clause& clause);
  bool simplify(Clause& clause);
  /// Slow, since it records each step and updates `proof`. Throws TooDeep if there are too many.
  bool simplify(Clause& clause, Reason& proof);

 private:
  bool contract(Clause& clause);
  bool eliminate_variable(Clause& clause, std::uint32_t number);
  bool simplify_condition(Clause& clause, std::uint32_t number);
  bool compose(Clause& clause);

  Scope scope_without(const Clause& clause, std::uint32_t condition);
  Chain normalise(Flat term, const Scope& scope);
  Chain trace(Cells& term, const Scope& scope);
  void trace_at(Cells& term, std::uint32_t offset, const Scope& scope, Chain& chain);

  order::Order& order_;
  Rewriter& rewriter_;
  const Facts& facts_;
  const order::Theories& theories_;
  Derivations& derivations_;
  order::Meter& meter_;

  bool plain_rules_only_ = false;
  /// Null unless steps are recorded.
  Reason* proof_ = nullptr;
  std::vector<Sides> assumptions_;
  Cells normal_;
};

}  // namespace valley::prover
