// Single rewrite steps at any position, as the checks need them: every reduct, and not the one that an engine picks.
//
// A step is taken only if it is sure to be right for every value of the variables. Where that cannot be told, as for a
// condition on an unknown, the set of reducts is marked incomplete. So a reduct is evidence, and so is the absence of
// one from a complete set. Terms are canonical modulo C and AC.
#pragma once

#include <functional>
#include <unordered_map>
#include <vector>

#include "interp/check/cap.hpp"
#include "interp/check/system.hpp"
#include "lang/term/function_ref.hpp"

namespace valley::check {

struct Reducts {
  std::vector<Term> terms;
  bool is_complete = true;

  bool contains(Term term) const;
  bool meets(const Reducts& other) const;
  void add(const Reducts& other);
};

class Stepper {
 public:
  /// Gives a term that the one asked about is assumed to rewrite to, or no term.
  using Oracle = std::function<Term(Term)>;

  explicit Stepper(System& system);

  const Capper& capper() const { return capper_; }

  /// What one rule makes of the term at its root.
  Reducts by_rule(RuleId rule, Term term);
  Reducts at_root(Term term);
  /// In one step.
  Reducts anywhere(Term term);
  /// In any number of steps, nearest first and starting with the term itself. It stops at about `limit`.
  Reducts all(Term term, std::size_t limit);

  /// A reduct that is as far on as a few hundred steps get. It is a normal form unless `ran_dry` says otherwise.
  Term simplify(Term term, const Oracle& oracle = {});
  bool ran_dry() const { return fuel_ == 0; }

  /// Whether no ordinary rule can ever apply to an instance of the call.
  bool is_left_to_otherwise(Term call);
  /// The result of arithmetic or of a comparison whose arguments are evaluated far enough, or no term.
  Term compute(Term call);

 private:
  /// Offers each result, until `visit` answers true.
  bool each_result(RuleId id, Term term, FunctionRef<bool(Term)> visit);
  bool each_solution(const Rule& rule, std::size_t from, Substitution& matcher, FunctionRef<bool()> visit);
  bool passes(const Condition& test, const Substitution& matcher);
  /// Notes that a step may have been missed, and answers false.
  bool give_up();
  bool is_value(Term term) const { return term.is_ground() && system_.is_pattern(term); }
  Reducts candidates(Term term);
  Term simplify_within(Term term, const Oracle& oracle, std::size_t fuel);
  Term reduce(Term term);
  Term contract(Term term);
  Term replace_argument(Term term, std::size_t position, Term argument) const;

  System& system_;
  Capper capper_;
  /// The rules of the system, canonical.
  std::vector<Rule> rules_;
  /// A term without these has one value at most.
  SymbolSet has_alternatives_;
  /// Set when a step may have been missed.
  bool is_unsure_ = false;
  /// How many conditions are being tested, and how many were explored for the outermost of them.
  std::size_t depth_ = 0;
  std::size_t nested_ = 0;
  std::unordered_map<Term, Reducts> explored_;
  /// Set during `simplify`, which tries only one way through each condition.
  const Oracle* oracle_ = nullptr;
  std::size_t fuel_ = 0;
  std::unordered_map<Term, Term> reduced_;
};

}  // namespace valley::check
