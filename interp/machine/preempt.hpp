// Putting work off. A stack frame can be frozen into a thunk, which goes on where the frame stopped when it is
// forced, so that nothing is computed twice. That serves two ends.
//
// A race is for rules that need no argument in common, such as those of parallel or. Now and then, each frame in a
// race gives up on the argument it is waiting for, and tries its other rules.
//
// A speculation evaluates, within a search, an argument that is needed later on. If that comes to make a choice or
// bind a variable, or takes long, the caller gets a thunk after all, and the lazy order decides what happens.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

/// The least number of steps between two preemptions.
inline constexpr std::uint64_t kPreemptionSteps = 20000;

/// Calls the operation's function speculatively.
Next speculate(State& state, const Operation& operation, FunctionId function);
Next resume_after_speculation(State& state, Mode mode);
/// Ends all speculation. The current frame will go on at `site`, if its result turns out to be needed.
Next stop_speculating(State& state, const Site& site);

/// Ends all speculation, or moves all races on. `pending` is a Return or an Enter.
Next preempt(State& state, Next pending);

/// Forces a value that has been followed: also a frozen frame, a waiting call, or a thunk that needs itself.
Next force_slowly(State& state, Word value, Mode mode);

}  // namespace valley
