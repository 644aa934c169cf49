// A problem without polymorphism: each symbol becomes one for each type at which it is used.
//
// The search tells types apart only by their outermost symbol, and takes a polymorphic result to be of any. So it may
// apply `x = u`, which holds of one sort, to `fst(p)` of another. Here that cannot happen. A polymorphic axiom is taken
// at the types at which the claim and the other axioms use its symbols. That need not end, so it stops after a few
// rounds, and the instances can only serve to prove.
#pragma once

#include <unordered_map>
#include <vector>

#include "interp/complete/premises.hpp"
#include "interp/complete/proof.hpp"
#include "interp/order/meter.hpp"
#include "lang/term/substitution.hpp"

namespace valley::prover {

class Instances {
 public:
  /// The claim is not negated. Throws LimitReached.
  Instances(const Program& program, const Premises& premises, const Statement& claim, TermStore& terms,
            const Budget& budget);

  /// It has the new symbols, and no rules.
  const Program& program() const { return program_; }
  const Premises& premises() const { return premises_; }
  const Statement& claim() const { return claim_; }

  /// Puts the program's own symbols and types back.
  void restore(Proof& proof) const;

 private:
  /// The profile of each application in a rule, innermost first, and then the type of each variable.
  struct Typed {
    std::vector<Term> profiles;
    std::vector<Term> variables;
  };

  Typed typed(const Rule& rule, bool is_claim);
  void instantiate(const Premises::Axiom& axiom, const Typed& types, const Substitution& chosen);
  Rule instance_of(Rule rule, const Typed& types, const Substitution& chosen);
  Term key_of(const Rule& instance) const;
  SymbolId symbol_for(Term profile);
  Term sort_for(Term type);

  Program program_;
  TermStore& terms_;
  order::Meter meter_;
  Premises premises_;
  Statement claim_;

  /// The ground profiles in order of appearance, and the symbol of each.
  std::vector<Term> profiles_;
  std::size_t profiles_in_reach_ = 0;
  std::unordered_map<Term, SymbolId> symbols_;
  std::unordered_map<Term, Term> sorts_;
  std::unordered_map<SymbolId, SymbolId> originals_;
  /// By the key of each instance so far: the variables of its axiom. And those of the claim as it was given.
  std::unordered_map<Term, std::vector<Variable>> declared_;
  std::vector<Variable> claimed_;
};

}  // namespace valley::prover
