// A Guard runs the tests of a function's rules as a search within the search, so that it is known when they have all
// failed. That is sound only if the inner search binds none of the caller's variables. So where it would, it escapes:
// the variable is split into its cases outside the guard, which then starts again.
#pragma once

#include <optional>

#include "interp/machine/state.hpp"

namespace valley {

/// The instructions of those names.
Next guard(State& state, const Operation& operation);
Next leave(State& state, const Operation& operation);

/// The two alternatives of a guard's choice point: the search within, and what happens when that is over.
Next enter_guard(State& state, ChoicePoint& choice);
Next after_guard(State& state, const ChoicePoint& choice);

/// The height of a guard that must not see the variable bound or constrained, or zero.
std::uint32_t guard_against(const State& state, Word variable);
bool may_choose(State& state, Word call);
/// The choices of a guard's arguments are its caller's. If `call` is such an argument, this leaves the guard to
/// evaluate it outside.
std::optional<Next> force_outside(State& state, Word call);
/// Leaves the guard at that height, to decide outside it whether `variable` has the head of `value`. Without a value,
/// the guarded call waits for the variable.
Next escape(State& state, std::uint32_t height, Word variable, std::optional<Word> value);

}  // namespace valley
