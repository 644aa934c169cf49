// The search for a counterexample as a goal for `solve`.
//
// Each variable is given a generator, a function that chooses any value of its sort. The machine makes a choice only
// when a rule looks at it, so this is narrowing (Antoy and Hanus 2006): what the claim never looks at is never tried.
// Unlike a logic variable, a generator can also enumerate integers and functions, and keep to a bound.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "interp/induct/specialise.hpp"

namespace valley::induct {

/// The depth of a variable's own value, and that of the values of other sorts within it, or the largest number.
struct Bounds {
  std::int64_t outer = 0;
  std::int64_t inner = 0;
};

class Generators {
 public:
  /// Adds the generators to the problem's program. Every variable of the claim must have a value.
  explicit Generators(Problem& problem);

  /// Its one variable is a tuple of values that meet the claim's conditions and make its sides differ.
  Statement goal(std::optional<Bounds> bounds, TermStore& terms) const;
  /// The values in an answer. Nothing if one is too large.
  std::optional<Binding> values_in(Term tuple) const;

 private:
  SymbolId add_function(std::vector<Term> parameters, Term result);
  Term choice(std::span<const Term> alternatives);
  void define_unbounded(SortId sort);
  void define_bounded(SortId sort);
  std::vector<Term> literals_of(SortId sort);
  void define_refutation();
  Term value_in(Term term, SortId sort) const;

  Problem& problem_;
  Theory& theory_;
  Program& program_;
  TermStore& terms_;
  Term integer_;
  /// By sort.
  std::vector<SymbolId> unbounded_;
  std::vector<SymbolId> bounded_;
  SymbolId refutation_{};
};

}  // namespace valley::induct
