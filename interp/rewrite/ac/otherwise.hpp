// A second look before an `otherwise` rule is left to wait.
//
// Matching cannot tell whether a rule that fails on a sum with unknowns fails on all its instances. Unification can:
// each part of the call that an instance might rewrite becomes a new variable, and what is left is unified with the
// left sides.
#pragma once

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// True only if no ordinary rule applies to any instance of the call. For an AC symbol, the one argument is the sum.
bool is_left_to_otherwise(Run& run, const Definition& callee, const Ref* arguments);

}  // namespace valley::ac
