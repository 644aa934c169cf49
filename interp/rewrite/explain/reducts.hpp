// All that a term rewrites to in one step, at any position and by any rule.
//
// A term has no sharing, so copying an argument that has yet to make a choice would let the copies choose apart, and
// lead to results that the program does not have. A rule that needs such an argument twice waits for the choice.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "interp/rewrite/rewriter.hpp"
#include "interp/rewrite/rulebook.hpp"

namespace valley::explain {

struct Reduct {
  Term term;
  std::string rule;
  Position position;
};

struct Reducts {
  std::vector<Reduct> all;
  /// False if some condition could not be decided within a small budget.
  bool is_complete = true;
  /// The place in `all` of the step that evaluation would take.
  std::size_t outermost = 0;
};

class ReductFinder {
 public:
  /// The variables below `unknowns` stand for any value.
  ReductFinder(const Program& program, std::uint32_t unknowns, Budget& budget);

  Term canonical(Term term) const { return modulo_.canonical(term); }
  /// Of a canonical term, outermost and leftmost first. Throws LimitReached.
  Reducts reducts_of(Term term);

 private:
  /// The step that the rewriter takes first. Its term has lost its sharing.
  struct FirstStep {
    Reduct reduct;
    const Rule* rule = nullptr;
  };

  Reducts within(Term term);
  const Reducts& at_root(Term call);
  void apply_rule(const Rule& rule, Term call, Reducts& found);
  void ask_rewriter(Term call, Reducts& found);
  std::vector<Substitution> satisfy(const Rule& rule, const Substitution& matcher, Reducts& found);
  bool hold(const std::vector<Condition>& conditions, Budget& budget);
  bool solve(const Statement& goals, const Substitution& matcher, Budget& budget, std::vector<Substitution>& solutions);
  std::optional<FirstStep> first_step(Term term, Reducts& found);
  void watch(const Step& step);
  bool try_briefly(const std::function<void(Budget&)>& work);

  bool chooses(Term term);
  bool copies_choice(const Rule& rule, const Substitution& matcher);

  const Program& program_;
  std::uint32_t unknowns_;
  Budget& budget_;
  TermStore terms_;
  Rulebook rules_;
  Modulo modulo_;
  std::unique_ptr<Evaluator> rewriter_;
  std::unique_ptr<Evaluator> watched_;
  std::optional<FirstStep> seen_;
  std::unordered_map<Term, Reducts> at_root_;
};

/// Larger terms are not looked into.
inline constexpr std::uint32_t kLargestTerm = 2000;

}  // namespace valley::explain
