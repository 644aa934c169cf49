// What a proof by induction may assume of the functions in a claim.
//
// These are the analyses of `check`, run with little effort on just the rules that some terms can reach. Each flag
// speaks of a symbol together with all that it calls, and a flag that is not set means only "not shown". A function
// value that is passed in from outside is taken to have all three properties.
#pragma once

#include <span>
#include <unordered_map>

#include "lang/program/budget.hpp"
#include "lang/program/program.hpp"

namespace valley::check {

struct Guarantee {
  /// Every way to rewrite a call on data values ends, the testing of conditions included.
  bool terminating = false;
  /// No call on data values gets stuck. If it is terminating too, it reaches a data value.
  bool total = false;
  /// It makes no choice, and its rules are confluent.
  bool deterministic = false;

  bool is_complete() const { return terminating && total && deterministic; }
};

struct Guarantees {
  /// Nothing is guaranteed of a symbol that the analysed terms do not reach, unless it is a free constructor.
  Guarantee of(SymbolId symbol) const;
  /// What holds of all its symbols. `div` and `mod` count as total where the divisor is a literal other than 0.
  Guarantee of(Term term) const;

  std::unordered_map<SymbolId, Guarantee> symbols;
};

/// Its effort is counted, so the result is the same on every run. Throws LimitReached, or TooDeep.
Guarantees guarantees_of(const Program& program, std::span<const Term> terms, Budget& budget);

}  // namespace valley::check
