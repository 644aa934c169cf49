#include "interp/complete/arithmetic.hpp"

#include "lang/term/integer.hpp"

namespace valley::prover {
namespace {

/// Repeated squaring would soon fill the memory.
constexpr std::size_t kMostWords = 1U << 10U;

mpz_class value_of(Term literal) {
  return literal.is_integer() ? integer_value(literal) : mpz_class(std::uint32_t{literal.character()});
}

}  // namespace

Term calculate(Builtin operation, Term left, Term right, TermStore& terms) {
  const mpz_class a = integer_value(left);
  const mpz_class b = integer_value(right);
  switch (operation) {
    case Builtin::Add: return integer_term(terms, a + b);
    case Builtin::Subtract: return integer_term(terms, a - b);
    case Builtin::Multiply: return integer_term(terms, a * b);
    default: break;
  }
  if (b == 0) return {};
  mpz_class result;
  (operation == Builtin::Divide ? mpz_fdiv_q : mpz_fdiv_r)(result.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  return integer_term(terms, result);
}

Term compute(Term call, const Signature& signature, TermStore& terms) {
  if (call.arity() != 2 || !call[0].is_literal() || call[0].kind() != call[1].kind()) return {};
  const mpz_class a = value_of(call[0]);
  const mpz_class b = value_of(call[1]);
  if (mpz_size(a.get_mpz_t()) + mpz_size(b.get_mpz_t()) > kMostWords) return {};
  const auto truth = [&](bool holds) { return terms.apply(holds ? builtin::kTrue : builtin::kFalse); };
  switch (const Builtin operation = signature[call.symbol()].builtin) {
    case Builtin::Add:
    case Builtin::Subtract:
    case Builtin::Multiply:
    case Builtin::Divide:
    case Builtin::Modulo: return calculate(operation, call[0], call[1], terms);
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
