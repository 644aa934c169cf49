// The built-in functions of signature.hpp, as steps on the graph.
#pragma once

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// Done when the call has been rewritten, or is stuck.
Status apply_builtin(Reduction& run, Node* call, Branch* needed_by);

/// Arithmetic on two numbers. A divisor is not 0.
mpz_class calculate(Builtin operation, const mpz_class& left, const mpz_class& right);

}  // namespace valley::rewrite
