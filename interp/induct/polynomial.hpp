// Equations and comparisons between values, as constraints on polynomials.
//
// A term of sort Int is multiplied out, and what is left are *atoms*: the terms that are no sums or products. Each
// product of atoms counts as an unknown of its own. The values of any other comparable sort are in a countable total
// order, which embeds in the rationals, so they can be atoms too.
//
// Constraints cannot all hold if some sum of multiples of them is a false statement about numbers (Farkas' lemma).
// The search finds the factors, and the checker has only to add.
#pragma once

#include <cstdint>
#include <exception>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "interp/induct/theory.hpp"

namespace valley::induct {

/// A coefficient or a polynomial has grown too large. Nothing is concluded then.
struct Overflow : std::exception {};

/// Coefficients by their columns, in ascending order and without zeros. Column 0 is the constant.
using Sum = std::vector<std::pair<std::uint32_t, std::int64_t>>;

/// `a * first + b * second`.
Sum combine(std::int64_t a, const Sum& first, std::int64_t b, const Sum& second);
std::int64_t coefficient(const Sum& sum, std::uint32_t column);
inline bool is_constant(const Sum& sum) { return sum.empty() || sum.back().first == 0; }

struct Constraint {
  /// Of a sum of constraints, the greatest among them.
  enum class Sign : std::uint8_t { Zero, NotPositive, Negative };

  Sum sum;
  Sign sign = Sign::Zero;

  /// Whether it is about numbers alone, and false.
  bool is_absurd() const;
};

/// All that take terms throw Overflow.
class Polynomials {
 public:
  explicit Polynomials(const Theory& theory) : theory_(theory) {}

  const Sum& of(Term term);
  /// Nothing if it is not linear: a disequality, or an equation on a sort without an order.
  std::optional<Constraint> constraint(Equality fact);
  /// The ways in which it can be false. None if one of them is not linear.
  std::vector<Constraint> negations(Equality claim);

  /// Adds the atoms of a term, or of both sides of a comparison.
  void add_atoms(Term term, std::vector<Term>& atoms) const;
  /// Whether the fact shows the atoms on its left to be numbers: arithmetic on anything else has no value.
  bool shows_numbers(Equality fact) const;

 private:
  using Monomial = std::vector<std::uint32_t>;

  Sum expand(Term term);
  Sum multiply(const Sum& left, const Sum& right);
  std::uint32_t column_of(Monomial monomial);
  std::optional<Constraint> relate(Builtin relation, Term left, Term right);
  bool is_test(Equality equality) const {
    return theory_.is_comparison(equality.left) && theory_.is_truth(equality.right);
  }

  const Theory& theory_;
  std::unordered_map<Term, Sum> sums_;
  std::uint32_t atom_count_ = 0;
  std::vector<Monomial> monomials_{1};
  std::map<Monomial, std::uint32_t> columns_{{{}, 0}};
};

}  // namespace valley::induct
