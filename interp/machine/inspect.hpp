// Questions about a value that are answered by looking through it, thunks and all, without evaluating anything.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

/// What a value holds besides data.
struct Contents {
  bool has_unknown = false;
  bool has_call = false;
  bool has_closure = false;
  /// Something to evaluate, and no waiting call.
  bool has_work = false;
  /// The variable that was asked for, below constructors alone.
  bool has_variable = false;
  /// A waiting call and a frozen frame, or kNil.
  Word waiting = kNil;
  Word frozen = kNil;
};

/// Without a variable to look for, it skips ground data.
Contents inspect(State& state, Word value, Word variable = kNil);

/// Whether evaluating the value might need a thunk that the frames below `state.fp` are evaluating.
bool may_need_busy_thunk(State& state, Word value);

}  // namespace valley
