// A state of narrowing in a theory, and the simplifications that need no search.
//
// A theory is a set of rules that lazy narrowing does not cover: they nest defined symbols, start with a constructor,
// or define an operation into a `sort`, whose stuck calls are values like any other. C and AC symbols are part of it
// too. The terms of a problem are canonical.
#pragma once

#include <cstdint>
#include <vector>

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

/// Whether the symbol's own rules are part of a theory.
bool is_theory_symbol(const Program& program, SymbolId symbol);

class Simplifier {
 public:
  /// The first `named` variables are the statement's, and keep their numbers.
  Simplifier(const Setting& setting, std::uint32_t named);

  /// Rewrites and takes apart the goals of the theory, and renames the variables in order. False if it has no solution.
  bool simplify(Problem& problem);
  /// Applies the unifier of an inference.
  void instantiate(Problem& problem, const Substitution& unifier);

  bool is_in_theory(const Condition& goal) { return theory_.find(goal.left) || theory_.find(goal.right); }
  bool is_value(Term term) const { return valley::is_value(program_, term); }
  bool may_choose(Term term) { return choices_.find(term).has_value(); }
  bool is_choosing_call(Term term);
  const Modulo& modulo() const { return modulo_; }
  Term normal_form(Term term, std::uint32_t unused, bool traced);

 private:
  enum class Change : std::uint8_t { None, Made, Clash };

  bool chooses_itself(SymbolId symbol);
  bool chooses_modulo(SymbolId symbol);
  Term name_choices(Term term, Problem& problem, std::vector<Subgoal>& named);
  Term rewrite_side(Term side, bool keep_root, Problem& problem, std::vector<Subgoal>& named);
  Change rewrite(Problem& problem, std::size_t index);
  Change decompose(Problem& problem, std::size_t index);
  Change eliminate(Problem& problem, std::size_t index);
  void rename(Problem& problem);

  Setting setting_;
  const Program& program_;
  TermStore& terms_;
  Modulo modulo_;
  std::uint32_t named_;
  Reach theory_;
  Reach choices_;
};

}  // namespace valley::rewrite
