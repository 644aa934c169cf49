// Outermost reduction: a node is rewritten only as far as someone asks for it.
//
// `needed_by` is the branch that fails if the node turns out to be stuck, or null. Narrowing may commit to a rule
// before knowing that it applies only where failing is all that a stuck call would do.
#pragma once

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// Rewrites until the root is final: a constructor, a literal, a variable or a stuck call.
Status reduce(Reduction& run, Node* node, Branch* needed_by);

/// Rewrites to normal form, from left to right. With `needed_by`, it Fails at a stuck call.
Status normalize(Reduction& run, Node* node, Branch* needed_by = nullptr);

/// Takes a step: `redex` becomes `result`. Without a `rule`, the step is that of a built-in function.
Status contract(Reduction& run, Node* redex, Node* result, const Rule* rule = nullptr);

/// No step will ever apply to the call.
Status get_stuck(Node* call);

/// Binds a logic variable to a normal form.
void bind(Reduction& run, Node* variable, Node* image);

/// Tells the tracer of the bindings that no step has shown.
void report_bindings(Reduction& run);

}  // namespace valley::rewrite
