// The built-in functions of signature.hpp, as steps on the graph.
#pragma once

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// Done when the call has been rewritten, or is stuck.
Status apply_builtin(Reduction& run, Node* call, Branch* needed_by);

}  // namespace valley::rewrite
