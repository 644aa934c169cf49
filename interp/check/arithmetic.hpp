// Comparisons of terms as linear inequalities.
//
// Integers, characters and unary numerals stand for their numbers, and any other part of a term is an unknown. That is
// right for the comparisons of every type, since finitely many values of a total order can be numbered in that order.
#pragma once

#include <unordered_map>
#include <vector>

#include "interp/check/linear.hpp"
#include "interp/check/system.hpp"

namespace valley::check {

class Arithmetic {
 public:
  explicit Arithmetic(System& system) : system_(&system) {}

  /// `a - b`. If that overflows, it is an unknown about which nothing is assumed.
  Linear difference(Term a, Term b);
  Linear difference(const Linear& a, const Linear& b);
  Linear value(Term term);

  /// That `form >= least`.
  void assume(Linear form, std::int64_t least);
  bool entails(const Linear& form, std::int64_t least);

  bool is_contradictory();
  /// Whether each unknown part of the term occurs in something that was converted before.
  bool knows(Term term) const;

 private:
  Linear unknown(Term term);
  std::optional<Linear> interpret(Term term);
  void bound_operations();
  void bound_division(Term dividend, Term divisor);
  void bound_product(Term product);
  bool follows(const Linear& form, std::int64_t least);

  System* system_;
  std::unordered_map<Term, Linear> values_;
  std::size_t unknowns_ = 0;
  std::vector<Linear> inequalities_;
  /// The products, quotients and remainders whose bounds are yet to be added.
  std::vector<Term> operations_;
};

/// Whether it is Int, or a type of unary numerals whose order is that of the numbers.
bool is_numeric(const System& system, Term type);

}  // namespace valley::check
