// Conditions that search, in an evaluation modulo C and AC.
//
// The variables that they read are normalised first, so that the choices of a call's arguments are made outside it.
// Which of several solutions is taken is a choice too, if the right side depends on it.
#pragma once

#include "interp/rewrite/ac/run.hpp"
#include "lang/term/function_ref.hpp"

namespace valley::ac {

/// Runs an instruction Solve, which hands them to `solve` with the values of those variables put in. That knows
/// neither unknowns nor stuck calls, so where those may matter and no axiom does, the rewriter has the last word.
bool solve_conditions(Run& run, const Plan& plan, const Instruction& solve, Ref* registers, bool& is_undecided);

/// Runs an instruction Replay, which runs the `rest` of the plan for each of its choices. It is slower, but lazy.
bool replay_conditions(Run& run, const Plan& plan, const Instruction& replay, Ref* registers, FunctionRef<bool()> rest);

}  // namespace valley::ac
