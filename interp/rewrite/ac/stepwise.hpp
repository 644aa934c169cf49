// Evaluation modulo C and AC in which every step replaces its redex in the graph, so that a trace can show it.
//
// It shares the matching of a rule with the fast way, and nothing else: no argument is evaluated early, no call goes to
// the machine, and each sum is searched whole. So it is the reference for those.
#pragma once

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// Of a pending node. It leaves the reference at the head normal form.
void step_to_head(Run& run, Ref& ref);

}  // namespace valley::ac
