#include "interp/machine/guard.hpp"

#include <algorithm>

#include "interp/machine/choice_point.hpp"
#include "interp/machine/compare.hpp"
#include "interp/machine/constraint.hpp"
#include "interp/machine/inspect.hpp"
#include "interp/machine/pairs.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/search.hpp"

namespace valley {
namespace {

/// Goes back to just before the guard at `height`, and answers its instruction.
const Operation& unwind(State& state, std::uint32_t height) {
  const Operation& operation = *restore(state, height).operation;
  drop_choices(state, height);
  state.taint = state.search.height;
  return operation;
}

/// The height of the innermost guard that is still undecided and began after what `is_newer` asks about, or zero.
std::uint32_t open_guard(const State& state, const auto& is_newer) {
  for (std::uint32_t height = state.search.guard; height != 0;) {
    const ChoicePoint& choice = state.search.choices[height - 1];
    if (!is_newer(choice)) break;
    if (!choice.succeeded) return height;
    height = choice.guard;
  }
  return 0;
}

}  // namespace

Next enter_guard(State& state, ChoicePoint& choice) {
  SearchState& search = state.search;
  choice.succeeded = choice.undecided = false;
  choice.floor = state.floor;
  choice.cuts = search.fairness.cuts();
  choice.variables = search.variables;
  search.guard = search.height;
  state.fp[choice.operation->done.result] = small(search.guard);
  return Next::jump(choice.operation->done.resume);
}

Next after_guard(State& state, const ChoicePoint& choice) {
  if (choice.cuts != state.search.fairness.cuts() || (choice.succeeded && !choice.undecided)) return Next::fail();
  const auto holds_unknown = [&](Operand argument) { return inspect(state, state.operand(argument)).has_unknown; };
  if (!choice.undecided &&
      !(state.has_unknowns && std::ranges::any_of(choice.operation->instruction.operands, holds_unknown))) {
    return Next::jump(choice.operation->targets[0]);
  }
  // No binding will settle it.
  state.blockers.fill(make_variable(state));
  return Next::jump(choice.operation->targets[1]);
}

Next guard(State& state, const Operation& operation) {
  if (state.speculating > 0) return stop_speculating(state, operation.retry);
  ChoicePoint* choice = push_choice(state, ChoicePoint::Kind::Guard, operation.retry, 2);
  if (choice == nullptr) return cut(state);
  choice->operation = &operation;
  return take_alternative(state, *choice);
}

Next leave(State& state, const Operation& operation) {
  SearchState& search = state.search;
  const auto height = static_cast<std::uint32_t>(small_value(state.operand(operation.instruction.operands[0])));
  ChoicePoint& choice = search.choices[height - 1];
  const bool takes_first = operation.instruction.mode == Mode::Evaluate;
  const bool is_conditional = takes_first ? has_open_constraints(search.constraints, choice.constraints)
                                          : has_waiting_equations(search.constraints, choice.constraints);
  if (is_conditional && !choice.succeeded) {
    choice.undecided = true;
    return Next::fail();
  }
  const bool is_final = operation.instruction.commits && !choice.succeeded &&
                        !has_open_constraints(search.constraints, choice.constraints);
  choice.succeeded = true;
  search.guard = choice.guard;
  // The variables that it leaves open are unknowns from now on.
  state.has_unknowns = state.has_unknowns || takes_first;
  const bool is_spent = height == search.height && !choice.undecided && choice.cuts == search.fairness.cuts();
  if (takes_first || is_final || is_spent) drop_choices(state, height);
  return Next::jump(operation.done.resume);
}

std::uint32_t guard_against(const State& state, Word variable) {
  const auto serial = static_cast<std::uint64_t>(small_value(field(variable, 1)));
  return open_guard(state, [&](const ChoicePoint& guard) { return serial < guard.variables; });
}

bool may_choose(State& state, Word call) {
  if (kind_at(call) == Kind::Frozen) return true;
  Functions& functions = state.library.functions;
  const Effects effects = functions[id_of(*node_of(call))].effects;
  return !functions.is_deterministic(state.solves ? effects : effects & ~effect::kConflicts, Mode::Prune);
}

std::optional<Next> force_outside(State& state, Word call) {
  const Word head = *node_of(call);
  const std::uint32_t height = open_guard(state, [&](const ChoicePoint& guard) { return head < guard.floor; });
  if (height == 0) return std::nullopt;
  return state.force(call, unwind(state, height).retry);
}

Next escape(State& state, std::uint32_t height, Word variable, std::optional<Word> value) {
  const Operation& operation = unwind(state, height);
  if (!value || operation.instruction.mode == Mode::Evaluate) {
    state.blockers = {variable, variable};
    return Next::jump(operation.targets[1]);
  }
  if (is_reference(*value) || is_literal(*value)) {
    state.wait_at(operation.retry);
    return compare(state, Primitive::Same, variable, *value, Mode::Observe);
  }
  const SymbolId constructor = is_immediate(*value) ? constant_symbol(*value) : symbol_at(*value);
  return narrow(state, operation.retry, variable, shapes_of_type(state, constructor));
}

}  // namespace valley
