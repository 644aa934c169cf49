// Structural comparison, lazily and from left to right.
//
// An unknown or a stuck call leaves a pair undecided. An equality then goes on, since a later clash settles it
// anyway. In a search, an equality on a variable splits: either the variable is bound, or it is constrained to differ.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

inline constexpr std::uint32_t kCompareSlots = 7;

/// The Compare instruction, where its operands are not simply two numbers.
Next perform_comparison(State& state, const Operation& operation);
/// Gives the verdict to the frame that waits: a Boolean, or the comparison itself as a stuck or waiting call.
Next compare(State& state, Primitive primitive, Word left, Word right, Mode mode);

Next resume_comparing(State& state, Mode mode);
/// The two branches of a split.
Next resume_as_equal(State& state, Mode mode);
Next resume_as_different(State& state, Mode mode);

}  // namespace valley
