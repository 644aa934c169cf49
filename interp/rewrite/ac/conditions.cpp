#include "interp/rewrite/ac/conditions.hpp"

#include <algorithm>

#include "interp/rewrite/ac/quote.hpp"
#include "interp/rewrite/ac/reduce.hpp"
#include "interp/rewrite/solve.hpp"

namespace valley::ac {
namespace {

/// The conditions as goals over the variables that they bind. Nothing if they depend on an unknown.
std::optional<Statement> goals_of(Run& run, const Plan& plan, const Instruction& solve, Ref* registers,
                                  std::vector<Register>& targets, bool& is_given_stuck_call) {
  TermStore& terms = run.setting.results;
  const std::span<const Condition> conditions = std::span(plan.rule->conditions).subspan(solve.head);
  Statement statement{.kind = Statement::Kind::Solve};
  Quoter quoter(run, terms);
  Substitution images;
  bool is_open = false;
  const auto image = [&](Term variable) {
    const std::uint32_t number = variable.variable();
    if (images[number]) return images[number];
    if (const Register source = plan.variables[number]; source < solve.target) {
      normalise(run, registers[source]);
      is_open = is_open || (registers[source]->key & kHasUnknown) != 0;
      images.bind(number, quoter.quote(registers[source]));
      is_given_stuck_call = is_given_stuck_call || !is_value(run.library.program(), images[number]);
    } else {
      images.bind(number, terms.variable(targets.size()));
      targets.push_back(source);
      statement.variables.push_back({"listed", plan.rule->variables[number].type});
    }
    return images[number];
  };
  for (const auto& [kind, left, right] : conditions) {
    const Term first = map_variables(terms, left, image);
    const Term second = map_variables(terms, right, image);
    statement.conditions.push_back(
        kind == Condition::Kind::Differ
            ? Condition{.left = terms.apply(builtin::kNotEqual, {first, second}), .right = terms.apply(builtin::kTrue)}
            : Condition{.left = first, .right = second});
  }
  return is_open ? std::nullopt : std::optional(std::move(statement));
}

/// Whether the right side reads a variable that the conditions of this search bind.
bool is_choice(const Plan& plan, const Instruction& search) {
  return std::ranges::any_of(variables_of(plan.rule->right), [&](Term variable) {
    const Register source = plan.variables[variable.variable()];
    return source >= search.target && variable.variable() >= variables_of(plan.rule->left).size();
  });
}

}  // namespace

bool solve_conditions(Run& run, const Plan& plan, const Instruction& solve, Ref* registers, bool& is_undecided) {
  std::vector<Register> targets;
  bool is_given_stuck_call = false;
  const std::optional<Statement> goals = goals_of(run, plan, solve, registers, targets, is_given_stuck_call);
  is_undecided = is_undecided || !goals;
  if (!goals) return false;
  const std::unique_ptr<Answers> answers = rewrite::solve_for_condition(run.setting, *goals);
  bool has_skipped = false;
  std::optional<Answer> answer;
  while ((answer = answers->next())) {
    is_undecided = is_undecided || !answer->constraints.empty();
    if (!answer->constraints.empty()) continue;
    if (!is_choice(plan, solve) || !run.choose()) break;
    has_skipped = true;
  }
  run.poll_soon();
  if (!answer && has_skipped) throw DeadEnd();
  if (!answer) {
    // To a search, a stuck call is no value. Here it is a term like any other, which might have done.
    is_undecided = is_undecided || is_given_stuck_call;
    return false;
  }
  const std::uint32_t first_open = run.unknowns;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const Term value = shift_variables(run.setting.results, answer->values[i], first_open);
    for (const Term open : variables_of(value)) run.unknowns = std::max(run.unknowns, open.variable() + 1);
    registers[targets[i]] = unquote(run, value, true);
  }
  return true;
}

bool replay_conditions(Run& run, const Plan& plan, const Instruction& replay, Ref* registers,
                       FunctionRef<bool()> rest) {
  for (const Condition& condition : std::span(plan.rule->conditions).subspan(replay.head)) {
    for (const Term side : {condition.left, condition.right}) {
      for (const Term variable : variables_of(side)) {
        const Register source = plan.variables[variable.variable()];
        if (source < replay.target) normalise(run, registers[source]);
      }
    }
  }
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
