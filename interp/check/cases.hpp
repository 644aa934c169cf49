// What follows from conditions that are assumed to hold, or to fail: a small tableau.
//
// A Case is one way in which the assumptions can be true. It knows the values of some variables and calls, and
// inequalities between others. A call of a function that is not recursive is split by its rules, which is how `&&`,
// `if` and `abs` are understood. If no case is left, the assumptions contradict each other. When there are too many
// cases, assumptions are dropped, so that those left always cover every way.
//
// All this takes equal terms to have equal values. So what is said about a term that may have several is ignored.
#pragma once

#include <utility>
#include <vector>

#include "interp/check/arithmetic.hpp"
#include "interp/check/stepper.hpp"

namespace valley::check {

struct Fact {
  enum class Kind : std::uint8_t {
    Equal,
    Unequal,
    Less,
    AtMost,
    /// `left` evaluates to a number. There is no `right`.
    Number,
  };

  Kind kind = Kind::Equal;
  Term left;
  Term right;
  /// Whether a comparison has evaluated both sides, so that neither is a stuck call.
  bool is_evaluated = false;
};

struct Case {
  /// The first variable that is not in use.
  std::uint32_t unused = 0;
  /// Variables and calls, each with what it rewrites to.
  std::vector<std::pair<Term, Term>> values;
  /// Each is Less or AtMost.
  std::vector<Fact> inequalities;
};

using Cases = std::vector<Case>;

class Tableau {
 public:
  /// A term with one of the `ambiguous` symbols may have several values.
  Tableau(System& system, Stepper& stepper, SymbolSet ambiguous)
      : system_(system), stepper_(stepper), ambiguous_(std::move(ambiguous)) {}

  Cases assume(const Cases& cases, const std::vector<Fact>& facts);
  /// That all the conditions hold.
  Cases affirm(const Cases& cases, std::span<const Condition> conditions);
  /// That one of them fails, where only a division by zero in them can be stuck. None may search, and each pattern
  /// is linear in new variables.
  Cases deny(const Cases& cases, std::span<const Condition> conditions);

  /// A reduct of the term in this case.
  Term simplify(const Case& known, Term term);
  /// Whether the two terms have a common reduct in this case.
  bool joins(const Case& known, Term a, Term b);
  Arithmetic arithmetic_of(const Case& known);

 private:
  /// Facts are taken from the back.
  struct Branch {
    Case known;
    std::vector<Fact> pending;
  };
  using Branches = std::vector<Branch>;

  void take(Branch branch, Fact fact, Branches& out);
  void equate(Branch branch, const Fact& fact, Branches& out);
  void separate(Branch branch, const Fact& fact, Branches& out);
  void bound(Branch branch, const Fact& fact, Branches& out);
  void unfold(const Branch& branch, Term call, Term value, Branches& out);
  void record(Branch& branch, Term term, Term value);
  Cases divide_by_zero(const Cases& cases, Term term);
  Cases mismatch(const Cases& cases, Term pattern, Term subject);
  bool can_unfold(Term call) const;
  bool only_tests(SymbolId function) const;
  Term call_to_unfold(Term number) const;
  /// Knows the terms that a comparison has evaluated. Only those are sure to have a value.
  Arithmetic evaluated_in(const Case& known);
  Term decided(const Case& known, Term comparison);

  System& system_;
  Stepper& stepper_;
  SymbolSet ambiguous_;
};

}  // namespace valley::check
