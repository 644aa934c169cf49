#include "interp/complete/arithmetic.hpp"

#include "lang/term/integer.hpp"

namespace valley::prover {
namespace {

/// Repeated squaring would soon fill the memory.
constexpr std::size_t kMostWords = 1U << 10U;

mpz_class value_of(Term literal) {
  return literal.is_integer() ? integer_value(literal) : mpz_class(std::uint32_t{literal.character()});
}

Term divide(const mpz_class& a, const mpz_class& b, Builtin operation, TermStore& terms) {
  if (b == 0) return {};
  mpz_class quotient;
  mpz_class remainder;
  mpz_fdiv_qr(quotient.get_mpz_t(), remainder.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  return integer_term(terms, operation == Builtin::Divide ? quotient : remainder);
}

}  // namespace

Term compute(Term call, const Signature& signature, TermStore& terms) {
  if (call.arity() != 2 || !call[0].is_literal() || call[0].kind() != call[1].kind()) return {};
  const mpz_class a = value_of(call[0]);
  const mpz_class b = value_of(call[1]);
  if (mpz_size(a.get_mpz_t()) + mpz_size(b.get_mpz_t()) > kMostWords) return {};
  const auto truth = [&](bool holds) { return terms.apply(holds ? builtin::kTrue : builtin::kFalse); };
  switch (const Builtin operation = signature[call.symbol()].builtin) {
    case Builtin::Add: return integer_term(terms, a + b);
    case Builtin::Subtract: return integer_term(terms, a - b);
    case Builtin::Multiply: return integer_term(terms, a * b);
    case Builtin::Divide:
    case Builtin::Modulo: return divide(a, b, operation, terms);
    case Builtin::Equal: return truth(a == b);
    case Builtin::NotEqual: return truth(a != b);
    case Builtin::Less: return truth(a < b);
    case Builtin::LessEqual: return truth(a <= b);
    case Builtin::Greater: return truth(a > b);
    case Builtin::GreaterEqual: return truth(a >= b);
    default: return {};
  }
}

}  // namespace valley::prover
