// Looking into a large unary number, which programs and results keep as `numeral(n, zero)`.
#pragma once

#include "lang/term/integer.hpp"
#include "lang/term/signature.hpp"

namespace valley {

/// Gives such a number its outermost constructor back. Any other term stays as it is.
inline Term unfold_numeral(const Signature& signature, TermStore& terms, Term term) {
  if (!term.is(builtin::kNumeral) || !term[0].is_integer() || !term[1].is_application()) return term;
  const std::optional<Peano> peano = signature.peano(term[1].symbol());
  if (!peano) return term;
  const mpz_class count = integer_value(term[0]);
  if (count == 0) return term[1];
  return terms.apply(peano->successor, {terms.apply(builtin::kNumeral, {integer_term(terms, count - 1), term[1]})});
}

}  // namespace valley
