// Conditions that search, in an evaluation modulo C and AC. They go to `solve`, with the values of their variables put
// in.
#pragma once

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// Thrown when the script of choices asks for an answer that a condition does not have.
struct DeadEnd {};

/// Runs an instruction Solve. Which of several answers is taken is a choice, if the right side depends on it.
bool solve_conditions(Run& run, const Plan& plan, const Instruction& solve, Ref* registers, bool& is_undecided);

}  // namespace valley::ac
