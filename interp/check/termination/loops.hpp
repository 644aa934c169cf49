// The search for a loop, by unfolding pairs (Payet, 2008).
//
// An unfolding `s -> t` says that `s` rewrites to a term that holds `t`. It grows at its end by narrowing `t`, or at
// its start by narrowing `s` with the rules reversed. It is a loop once `t` is an instance of `s`, or can be made one.
#pragma once

#include <optional>

#include "interp/check/termination/pairs.hpp"
#include "interp/check/termination/replay.hpp"

namespace valley::check {

/// Makes at most about `limit` unfoldings in each of its ways. What it gives has been replayed.
std::optional<Loop> find_loop(System& system, Stepper& stepper, const Unravelling& unravelling, const Marks& marks,
                              const Problem& problem, std::size_t limit);

}  // namespace valley::check
