// The instructions, and the cases of instructions, that are too rare for the bytecode loop or native code.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

Next perform(State& state, const Operation& operation);

/// Whether a value in head normal form is sure to keep its head, whatever the unknowns stand for.
bool is_stable(State& state, Word value);

}  // namespace valley
