// Whether `div` or `mod` can meet a zero divisor, given the tests that come before it.
#pragma once

#include "interp/check/cases.hpp"

namespace valley::check {

/// False only if no call on data values does so in this rule, or in an `if` or a `let` that it holds.
bool may_divide_by_zero(System& system, Tableau& tableau, RuleId id);

}  // namespace valley::check
