// When solving a condition such as `_ ++ [x] = xs` is sure to end.
//
// One side has its value, which is finite. The other is narrowed against it. That ends if each recursive call on the
// way stands under a constructor, since each such constructor uses up one of the value's.
#pragma once

#include "interp/check/system.hpp"

namespace valley::check {

/// Whether each condition that is solved for variables has finitely many solutions, which narrowing finds in finite
/// time, and which give data values to all the variables that the rule goes on to use.
bool searches_finitely(System& system, const Rule& rule);

}  // namespace valley::check
