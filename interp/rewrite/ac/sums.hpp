// The normal form of a sum: its summands are normalised and poured into one bag, and rules apply to that, with
// extension, in a loop.
//
// No part of a normal sum is a redex. So when summands join a large one, each redex holds one of the new summands, and
// only those are looked at. That makes adding to a sum logarithmic under rules like `x + i(x)` or `f(k, v) + f(k, w)`.
#pragma once

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// These give a head normal form, which is normal if it is a sum.
Ref evaluate_sum(Run& run, const Code& sum, Ref* registers);
/// Of a pending node. It may be left without its parts.
Ref evaluate_sum(Run& run, Node* sum);

/// Adds the summands of a normal form, or of a pending sum.
inline void add_summands(Pool& pool, Bag& bag, SymbolId symbol, Node* value) {
  if (is_sum_of(value, symbol)) {
    bag.add(pool, value->bag());
  } else {
    bag.add(pool, value);
  }
}

}  // namespace valley::ac
