// The way from flat terms to the matching and unification modulo AC of `lang/term`, and back.
//
// Those work on shared canonical terms, whose symbols here are the letters of the run. Equal terms modulo AC come back
// as equal cells.
#pragma once

#include <cstdint>
#include <vector>

#include "interp/complete/clause.hpp"
#include "interp/order/meter.hpp"
#include "interp/order/theories.hpp"
#include "lang/term/modulo.hpp"

namespace valley::prover {

class AcTerms {
 public:
  AcTerms(const order::Theories& theories, order::Meter& meter);
  AcTerms(const AcTerms&) = delete;

  /// The variable n becomes `stride * n + offset`, which keeps those of two clauses apart.
  Term intern(Flat term, std::uint32_t stride = 1, std::uint32_t offset = 0);
  /// Of each side in the clause.
  std::vector<Term> intern(const Clause& clause);
  /// Appends the term. Throws TooDeep if it is far too large for a clause.
  void write(Term term, Cells& out);

  /// Matching and unification throw TooDeep when they have taken too long since this was last called. Otherwise one
  /// inference could keep all other runs from their turn.
  void renew_patience() { polls_ = 0; }

  const Modulo& modulo() const { return modulo_; }
  std::size_t bytes() const { return store_.bytes(); }

 private:
  void poll();

  order::Meter& meter_;
  TermStore store_;
  Modulo modulo_;
  std::uint32_t polls_ = 0;
};

/// The subterms of a row at which a rule can apply: no variables, and of a nest only the whole and its leaves.
std::vector<Flat> places_in(std::span<const Cell> row, const order::Theories& theories);

}  // namespace valley::prover
