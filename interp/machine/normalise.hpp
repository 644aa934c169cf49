// Evaluation to normal form, from the head inwards and from left to right.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

inline constexpr std::uint32_t kNormaliseSlots = 5;

/// Tells the frame that waits whether the normal form is free of unknowns. In the mode Prune, a stuck call fails.
Next normalise(State& state, Word value, Mode mode);
Next resume_normalising(State& state, Mode mode);

/// What a value holds besides data.
struct Contents {
  bool has_unknown = false;
  bool has_call = false;
  bool has_closure = false;
  /// Something to evaluate, and no waiting call.
  bool has_work = false;
  /// The variable that was asked for, below constructors alone.
  bool has_variable = false;
  /// A waiting call, a frozen frame, and something to evaluate that may make a choice. Or kNil.
  Word waiting = kNil;
  Word frozen = kNil;
  Word choosing = kNil;
};

/// Looks through a value, thunks and all, and evaluates nothing. Without a variable to look for, it skips ground data.
Contents inspect(State& state, Word value, Word variable = kNil);

}  // namespace valley
