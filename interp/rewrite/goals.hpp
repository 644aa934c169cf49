// Solving the goals of one branch, from left to right, passing over those that wait.
//
// `s = t` is lazy and incremental: both sides are reduced to their roots, and the goal gives way to one for each pair
// of arguments. A variable is bound at once to the constructors that are there already, with new variables for the
// calls below them. So the occurs check never looks into a call, and a variable is only ever bound to a normal form.
#pragma once

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// Done when only constraints on the branch's own variables are left. It Waits when other goals are left too.
Status solve_goals(Reduction& run, Branch* branch);

}  // namespace valley::rewrite
