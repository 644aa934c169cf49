// What the program's own functions do to the sizes of values, so that `minus` and `le` on unary numbers count as well
// as `-` and `<=` do.
//
// The size of a value is the number of its constructors that have arguments. Where types are known, only arguments of
// the value's own type count, so a list has its length. A function's summary bounds the size of its result, and says
// what holds of its arguments when the result is a certain constant:
//
//   minus(x, y) = max(x - y, 0)      filter(p, xs) <= xs      le(x, y) is true only if y - x >= 0
//
// All summaries of a few simple forms are assumed, and those that some rule does not keep are dropped until the rest
// stand, by induction on evaluation (Flanagan and Leino, 2001). A stuck call is given a size that fits its summary.
#pragma once

#include <unordered_map>
#include <vector>

#include "interp/check/linear.hpp"
#include "interp/check/system.hpp"

namespace valley::check {

/// In each form, the unknown `i` is the size of argument `i`.
struct Summary {
  /// The size is `max(form, 0)`, or at most that.
  struct Limit {
    Linear form;
    bool is_exact = false;
  };
  /// If the result is this constant, the form is at least 0.
  struct Outcome {
    Term result;
    Linear form;
  };

  std::vector<Limit> limits;
  std::vector<Outcome> outcomes;
};

class Summaries {
 public:
  /// A function among the `ambiguous` ones has no summary.
  Summaries(System& system, const SymbolSet& ambiguous) : system_(system), ambiguous_(ambiguous) {}

  /// It holds of the calls that terminate.
  const Summary& of(SymbolId function);

 private:
  void infer(const std::vector<SymbolId>& functions);
  Summary candidates(SymbolId function) const;
  bool drop_unkept(SymbolId function);

  System& system_;
  const SymbolSet& ambiguous_;
  std::unordered_map<SymbolId, Summary> known_;
};

/// What is known of the sizes of some terms, each of which has one value.
class Sizes {
 public:
  Sizes(System& system, Summaries& summaries) : system_(system), summaries_(summaries) {}

  Linear size(Term term);
  /// A form of a summary, at the arguments of a call.
  Linear at(const Linear& form, Term call);
  Linear difference(const Linear& a, const Linear& b);

  /// That `form >= least`.
  void assume(const Linear& form, std::int64_t least);
  /// That the two have the same value.
  void equate(Term term, Term value);
  bool entails(const Linear& form, std::int64_t least);

 private:
  Linear natural();
  Linear plus(const Linear& a, std::int64_t factor, const Linear& b);
  Linear cut_off(const Linear& form);

  System& system_;
  Summaries& summaries_;
  std::unordered_map<Term, Linear> sizes_;
  std::size_t unknowns_ = 0;
  /// One of these sets of inequalities holds.
  std::vector<std::vector<Linear>> worlds_{1};
};

}  // namespace valley::check
