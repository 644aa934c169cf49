// Where each clause of a run came from.
//
// Every inference that yields a clause worth keeping is written down at once, as a lemma with a chain of equalities.
// The many that yield nothing cost nothing. The terms are shared ones, whose symbols are the letters of the run.
#pragma once

#include <functional>
#include <vector>

#include "interp/complete/clause.hpp"
#include "interp/complete/proof.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::prover {

class Derivations {
 public:
  Term intern(Flat term);

  /// The chain of one step that takes a condition for granted.
  Chain assume(Sides condition);
  /// The chain of one step that gives the conclusion of `instance` by `reason`, taking its conditions for granted.
  Chain apply(Reason reason, const Clause& instance);
  /// `chain` joins the sides of the clause's conclusion.
  Reason add(const Clause& clause, Chain chain);

  const std::vector<Lemma>& lemmas() const { return lemmas_; }
  std::size_t bytes() const { return terms_.bytes() + lemmas_.size() * sizeof(Lemma) + steps_ * sizeof(Step); }

 private:
  TermStore terms_;
  std::vector<Term> arguments_;
  std::vector<Lemma> lemmas_;
  std::size_t steps_ = 0;
};

/// Visits the steps of premises too.
template <typename SomeChain, typename Visit>
void for_each_step(SomeChain& chain, const Visit& visit) {
  check_depth();
  for (auto& step : chain.steps) {
    visit(step);
    for (auto& premise : step.premises) for_each_step(premise, visit);
  }
}

void map_terms(Chain& chain, const std::function<Term(Term)>& image);
Chain reversed(Chain chain);
/// `second` starts where `first` ends.
Chain joined(Chain first, Chain second);

}  // namespace valley::prover
