// What the built-in comparisons mean.
#pragma once

#include <compare>

#include "lang/term/signature.hpp"

namespace valley {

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

}  // namespace valley
