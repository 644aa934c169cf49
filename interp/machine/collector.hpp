// A generational copying collector (Cheney 1970, Ungar 1984).
//
// A minor collection empties the nursery. What old nodes and deep frames point to is likely to last, and is
// promoted at once. What only the top of the stack points to stays young, so that a stream that is consumed as it
// is made never gets a foot into the old space, from where its dead cells would keep their successors alive.
//
// On the way, indirections vanish, numbers in unary notation are folded into one word, and the trail forgets the
// nodes that nothing else points to.
#pragma once

#include <span>

#include "interp/machine/state.hpp"

namespace valley {

/// `state.fp` is above a waiting frame, and `registers` are the other values in use. Throws LimitReached.
void collect(State& state, std::span<Word> registers);

}  // namespace valley
