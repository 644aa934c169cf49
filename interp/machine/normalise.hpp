// Evaluation to normal form, from the head inwards and from left to right.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

inline constexpr std::uint32_t kNormaliseSlots = 5;

/// Tells the frame that waits whether the normal form is free of unknowns. In the mode Prune, a stuck call fails.
Next normalise(State& state, Word value, Mode mode);
Next resume_normalising(State& state, Mode mode);

}  // namespace valley
