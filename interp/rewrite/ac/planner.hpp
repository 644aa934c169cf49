// From rules to plans.
//
// The tests of a function's rules come in the order of a definitional tree, so trying one plan after another evaluates
// only what is needed. After them, a plan does first what leaves least open: it removes from each sum the variables
// that are bound, picks the summands that can be looked up, then the others, and shares out the rest. A variable that
// occurs once and that no condition reads cannot make a match fail, so it gets its part last, with no search.
#pragma once

#include "interp/rewrite/ac/library.hpp"

namespace valley::ac {

/// Fills in the plans of a definition.
void plan_rules(Library& library, Definition& definition);

/// The rule with canonical patterns. Loading makes the pattern of a condition linear, by further conditions `v = x`.
/// This puts `x` back for `v`, so that it can be looked up.
Rule with_nonlinear_patterns(const Modulo& modulo, Rule rule);

}  // namespace valley::ac
