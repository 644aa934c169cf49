// Finding the rule for a call.
//
// All the rules of the function are tried side by side. Each has tasks: to evaluate the arguments that its patterns
// demand, and then to test its conditions. What every rule demands is done first, which for an inductively sequential
// function is needed narrowing (Antoy, Echahed and Hanus). The other tasks take turns, so that parallel or ends.
//
// `eval` applies the first rule that it can. `solve` follows them all: it first tries to rule out all but one, and
// when that would take a guess, it forks on the rule, whose conditions then join the goals of the branch.
#pragma once

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// Done when the call has been rewritten, or is stuck.
Status apply_rules(Reduction& run, Node* call, Branch* needed_by);

// The two sides of a Fork::Kind::Select.
void select_first(Reduction& run, Node* call);
void discard_first(Selection& selection);
/// Whether anything would be left after `discard_first`.
bool has_alternative(const Selection& selection);

}  // namespace valley::rewrite
