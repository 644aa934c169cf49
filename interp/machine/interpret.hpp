// The bytecode loop.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

Handlers opcode_handlers();

/// Runs until the machine halts or the search is exhausted. Throws LimitReached.
Next interpret(State& state, Next first);

}  // namespace valley
