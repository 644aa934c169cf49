#include "interp/rewrite/ac/conditions.hpp"

#include <algorithm>

#include "interp/rewrite/ac/quote.hpp"
#include "interp/rewrite/ac/reduce.hpp"
#include "interp/rewrite/condition_search.hpp"
#include "interp/rewrite/solve.hpp"
#include "lang/term/subterms.hpp"

namespace valley::ac {
namespace {

/// Normalises the variables that the conditions of a search read. True if one of them holds an unknown.
bool normalise_inputs(Run& run, const Plan& plan, const Instruction& search, Ref* registers) {
  bool has_unknowns = false;
  for (const Condition& condition : std::span(plan.rule->conditions).subspan(search.head)) {
    for (const Term side : {condition.left, condition.right}) {
      for (const Term variable : variables_of(side)) {
        const Register source = plan.variables[variable.variable()];
        if (source >= search.target) continue;
        normalise(run, registers[source]);
        has_unknowns = has_unknowns || (registers[source]->key & kHasUnknown) != 0;
      }
    }
  }
  return has_unknowns;
}

/// Whether the right side reads a variable that the conditions of this search bind.
bool is_choice(const Plan& plan, const Instruction& search) {
  return std::ranges::any_of(variables_of(plan.rule->right), [&](Term variable) {
    const Register source = plan.variables[variable.variable()];
    return source >= search.target && variable.variable() >= variable_bound(plan.rule->left);
  });
}

/// Whether the test is stuck if the variable is.
bool computes_with(Term test, Term variable) {
  check_depth();
  if (!test.is_application() || test.symbol() < builtin::kAdd || test.symbol() > builtin::kGreaterEqual)
    return test == variable;
  return computes_with(test[0], variable) || computes_with(test[1], variable);
}

/// Whether the goals hold only where their sides are data: one side of each has just constructors, and numbers that
/// some test computes with.
bool hold_only_on_data(const Program& program, const Statement& goals) {
  const auto may_be_stuck = [&](Term part) {
    if (part.is_application()) return !program.is_free(part.symbol()) && !part.is(builtin::kNumeral);
    if (part.is_literal()) return false;
    const Term type = goals.variables[part.variable()].type;
    return !type || !type.is(builtin::kInt) || std::ranges::none_of(goals.conditions, [&](const Condition& goal) {
      return goal.right.is(builtin::kTrue) && computes_with(goal.left, part);
    });
  };
  return std::ranges::all_of(goals.conditions, [&](const Condition& goal) {
    return !has_subterm(goal.right, may_be_stuck) || !has_subterm(goal.left, may_be_stuck);
  });
}

/// One run of an instruction Solve.
class Solving {
 public:
  Solving(Run& run, const Plan& plan, const Instruction& solve, Ref* registers, bool& is_undecided)
      : run_(run), registers_(registers), is_undecided_(is_undecided), is_choice_(is_choice(plan, solve)) {
    if (normalise_inputs(run, plan, solve, registers)) unknowns_ = run.unknowns;
    make_goals(plan, solve);
  }

  bool run() {
    Rulebook& rules = run_.library.rules();
    const bool is_modulo = std::ranges::any_of(goals_.conditions, [&](const Condition& goal) {
      return rules.is_modulo(goal.left) || rules.is_modulo(goal.right);
    });
    if (is_modulo) {
      const bool holds = unknowns_ == 0 && take_solution(*solve_as_goals());
      is_undecided_ = is_undecided_ || unknowns_ > 0 || is_given_stuck_call_ || has_constraints_;
      return holds;
    }
    if (unknowns_ == 0 && !is_given_stuck_call_ && !run_.is_stepwise) {
      if (take_solution(*solve_as_goals())) return true;
      if (!has_constraints_ && hold_only_on_data(rules.program(), goals_)) return false;
    }
    rewrite::ConditionSearch search(run_.setting, goals_, unknowns_, is_choice_);
    if (take_solution(search)) return true;
    is_undecided_ = is_undecided_ || search.is_undecided();
    return false;
  }

 private:
  /// The variables of the goals are the unknowns, and then those that the conditions bind.
  void make_goals(const Plan& plan, const Instruction& solve) {
    TermStore& terms = run_.setting.results;
    goals_.variables.resize(unknowns_);
    Quoter quoter(run_, terms);
    Substitution images;
    const auto image = [&](Term variable) {
      const std::uint32_t number = variable.variable();
      if (images[number]) return images[number];
      if (const Register source = plan.variables[number]; source < solve.target) {
        images.bind(number, quoter.quote(registers_[source]));
        is_given_stuck_call_ = is_given_stuck_call_ || !is_value(run_.library.program(), images[number]);
      } else {
        images.bind(number, terms.variable(goals_.variables.size()));
        targets_.push_back(source);
        goals_.variables.push_back({"listed", plan.rule->variables[number].type});
      }
      return images[number];
    };
    for (const auto& [kind, left, right] : std::span(plan.rule->conditions).subspan(solve.head)) {
      const Term first = map_variables(terms, left, image);
      const Term second = map_variables(terms, right, image);
      goals_.conditions.push_back(kind == Condition::Kind::Differ
                                      ? Condition{.left = terms.apply(builtin::kNotEqual, {first, second}),
                                                  .right = terms.apply(builtin::kTrue)}
                                      : Condition{.left = first, .right = second});
    }
  }

  std::unique_ptr<Answers> solve_as_goals() const { return rewrite::solve_for_condition(run_.setting, goals_); }

  /// Puts the solution that this branch has chosen into the registers. False if there is none at all.
  bool take_solution(Answers& answers) {
    bool has_skipped = false;
    std::optional<Answer> answer;
    while ((answer = answers.next())) {
      has_constraints_ = has_constraints_ || !answer->constraints.empty();
      if (!answer->constraints.empty()) continue;
      if (!is_choice_ || !run_.choose()) break;
      has_skipped = true;
    }
    run_.poll_soon();
    if (!answer && has_skipped) throw DeadEnd();
    if (!answer) return false;
    const std::uint32_t shift = run_.unknowns - unknowns_;
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      const Term value = shift_variables(run_.setting.results, answer->values[i], shift);
      run_.unknowns = std::max(run_.unknowns, variable_bound(value));
      registers_[targets_[i]] = unquote(run_, value, true);
    }
    return true;
  }

  Run& run_;
  Ref* registers_;
  bool& is_undecided_;
  bool is_choice_;
  /// 0 if the goals hold none.
  std::uint32_t unknowns_ = 0;
  Statement goals_{.kind = Statement::Kind::Solve};
  std::vector<Register> targets_;
  bool is_given_stuck_call_ = false;
  /// Whether an answer was passed over because something in it still waits.
  bool has_constraints_ = false;
};

}  // namespace

bool solve_conditions(Run& run, const Plan& plan, const Instruction& solve, Ref* registers, bool& is_undecided) {
  return Solving(run, plan, solve, registers, is_undecided).run();
}

bool replay_conditions(Run& run, const Plan& plan, const Instruction& replay, Ref* registers,
                       FunctionRef<bool()> rest) {
  normalise_inputs(run, plan, replay, registers);
  bool has_skipped = false;
  for (Branches branches; !branches.is_empty(); branches.finish()) {
    Choices& choices = branches.start();
    run.reserve(branches.bytes());
    try {
      const Following following(run.choices, choices);
      if (!rest()) continue;
    } catch (const OutOfTurn&) {
      if (choices.made < choices.most) throw;
      branches.put_off();
      continue;
    } catch (const DeadEnd&) {
      continue;
    }
    if (!is_choice(plan, replay) || !run.choose()) return true;
    has_skipped = true;
  }
  if (has_skipped) throw DeadEnd();
  return false;
}

}  // namespace valley::ac
