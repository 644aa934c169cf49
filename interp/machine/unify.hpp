// Lazy unification: `s =? t`, and the equations among conditions.
//
// Both sides are evaluated only to their heads before they are compared, so the first clash fails even on infinite
// data. A variable is bound only to constructors and variables. Where the other side has unevaluated parts, new
// variables stand in for them, and are unified with them in turn. So the occurs check sees constructors alone.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

inline constexpr std::uint32_t kUnifySlots = 3;

/// Gives true to the frame that waits, or fails. `pairs` are unified afterwards.
Next unify(State& state, Word left, Word right, Word pairs = kNil);
Next resume_unifying(State& state, Mode mode);

/// Unifies two head normal forms, if all that takes is to bind a variable that nothing watches to ground data.
bool bind_at_once(State& state, Word left, Word right);

/// Binds a variable to a value that it does not occur in, runs the goals that waited for it, and goes on at `site`.
Next bind_and_resume(State& state, const Site& site, Word variable, Word value);

}  // namespace valley
