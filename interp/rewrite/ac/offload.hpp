// Handing calls to the machine.
//
// A function that never reaches a C or AC symbol runs far faster there. But the machine takes a term and gives a whole
// normal form. So a call goes to it only if that loses no laziness and no sharing: its whole value is wanted or is
// atomic, and its arguments are data, or pending calls that nothing else holds. And since the trip has a cost, each
// function waits for more calls after a trip that did not pay, and for none after one that did.
#pragma once

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// The value of the call, or no node if it is to run here. Either way it sets `calls_to_wait`.
Ref offload(Run& run, Definition& callee, Ref* arguments, bool deep);

}  // namespace valley::ac
