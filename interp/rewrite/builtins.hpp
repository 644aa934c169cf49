// The built-in functions of signature.hpp, as steps on the graph.
#pragma once

#include <compare>

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// Done when the call has been rewritten, or is stuck.
Status apply_builtin(Reduction& run, Node* call, Branch* needed_by);

/// Whether a comparison holds of two terms that are in this order.
inline bool holds(Builtin comparison, std::strong_ordering order) {
  switch (comparison) {
    case Builtin::Equal: return std::is_eq(order);
    case Builtin::NotEqual: return std::is_neq(order);
    case Builtin::Less: return std::is_lt(order);
    case Builtin::LessEqual: return std::is_lteq(order);
    case Builtin::Greater: return std::is_gt(order);
    default: return std::is_gteq(order);
  }
}

/// Arithmetic on two numbers. A divisor is not 0.
mpz_class calculate(Builtin operation, const mpz_class& left, const mpz_class& right);

}  // namespace valley::rewrite
