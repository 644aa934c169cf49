// A state of narrowing in a theory, and the simplifications that need no search.
//
// A theory is a set of rules that lazy narrowing does not cover: they nest defined symbols, start with a constructor,
// or define an operation into a `sort`, whose stuck calls are values like any other. C and AC symbols are part of it
// too. The terms of a problem are canonical.
//
// Simplification keeps one result of a call, so it leaves alone those that may have two. Each becomes a goal of its
// own, and a variable stands for its result. Such a call may be a value itself, as a sum is. It stops being a choice
// when it is a ground normal form, or is held to be irreducible.
#pragma once

#include <cstdint>
#include <vector>

#include <unordered_set>
#include "interp/rewrite/agreement.hpp"
#include "interp/rewrite/narrowing.hpp"
#include "interp/rewrite/reach.hpp"
#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

struct Subgoal {
  Condition equation;
  /// Nothing more can be done for it until one of its variables is bound.
  bool waits = false;
};

struct Problem {
  std::vector<Subgoal> goals;
  /// For the listed variables of the statement.
  std::vector<Term> values;
  /// What narrowing has put for variables. Only solutions in normal form are sought, so these must stay irreducible.
  std::vector<Term> irreducible;
  /// The number of the first variable that it does not use.
  std::uint32_t unused = 0;
  std::uint32_t depth = 0;
};

class Simplifier {
 public:
  /// The first `named` variables are the statement's, and keep their numbers.
  Simplifier(const Setting& setting, std::uint32_t named);

  /// Rewrites and takes apart the goals of the theory, and renames the variables in order. False if it has no solution.
  bool simplify(Problem& problem);
  /// Applies the unifier of an inference.
  void instantiate(Problem& problem, const Substitution& unifier);

  /// So is a pattern with variables, since lazy narrowing would want a value for each of them.
  bool is_in_theory(const Condition& goal) {
    return (goal.kind == Condition::Kind::Match && !goal.left.is_ground()) || theory_.find(goal.left) ||
           theory_.find(goal.right);
  }
  bool is_value(Term term) const { return valley::is_value(program_, term); }
  bool may_choose(Term term) { return choices_.find(term).has_value(); }
  /// Whether the call may choose, though its arguments have made their choices.
  bool chooses_at_root(Term term);
  /// Whether the left side of an ordinary rule matches, and if so, that of one without conditions.
  enum class Fit : std::uint8_t { None, Conditional, Sure };
  Fit fit_of_ordinary_rules(Term call) const;

  /// From now on, the rules that the goals reach are choices if simplifying with them may have lost a result. False if
  /// there are none such.
  bool withdraw_trust(const std::vector<Condition>& goals);

  const Modulo& modulo() const { return modulo_; }
  Term normal_form(Term term, std::uint32_t unused, bool traced);
  /// Whether the term reaches rules that are not shown to agree.
  bool is_in_doubt(Term term) { return doubts_.find(term).has_value(); }

 private:
  enum class Change : std::uint8_t { None, Made, Clash };

  bool is_redex(Term call, std::uint32_t unused);
  bool is_reducible(Term term, std::uint32_t unused);
  bool is_held_irreducible(Term term, const Problem& problem) const;
  Term rewritten(Term term, std::uint32_t unused);
  Term name_choices(Term term, Problem& problem, std::vector<Subgoal>& named);
  Term rewrite_side(Term side, bool keep_root, Problem& problem, std::vector<Subgoal>& named);
  Change rewrite(Problem& problem, std::size_t index);
  Change decompose(Problem& problem, std::size_t index);
  Change bind_pattern(Problem& problem, std::size_t index);
  Change eliminate(Problem& problem, std::size_t index);
  void rename(Problem& problem);

  Setting setting_;
  const Program& program_;
  TermStore& terms_;
  Modulo modulo_;
  std::uint32_t named_;
  Reach theory_;
  Reach choices_;
  std::unordered_set<SymbolId> distrusted_;
  /// The least doubt that may have mattered so far.
  Doubt at_stake_ = Doubt::Always;
  Reach doubts_;
};

}  // namespace valley::rewrite
