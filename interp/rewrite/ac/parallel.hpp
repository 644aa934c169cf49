// Calls whose rules do not all need the same argument, as in parallel or.
//
// The rules are tried in their order, at full speed. Only when one of them has kept a call waiting for a long time, or
// for good, are the later ones tried beside it, for a share of that time. If one applies, it overtakes the first.
#pragma once

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// The ordinary rule that applies to the call, if any.
const Plan* select_in_parallel(Run& run, const Definition& callee, Frame& frame, bool& is_undecided);

/// Gives the open calls of this turn their share. It returns unless one of them is overtaken.
void try_other_rules(Run& run);

/// For a node that is needed while it is being evaluated. Only another rule of an open call can go on from here.
[[noreturn]] void meet_loop(Run& run);

}  // namespace valley::ac
