// The bytecode loop.
#pragma once

#include <memory>

#include "interp/machine/tier.hpp"

namespace valley {

std::unique_ptr<Tier> make_interpreter(State& state);

}  // namespace valley
