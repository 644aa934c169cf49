// What a completion leaves for rewriting with it later.
#pragma once

#include <vector>

#include "interp/complete/alphabet.hpp"
#include "interp/complete/prover.hpp"

namespace valley::prover {

struct System {
  Alphabet alphabet;
  order::Parameters order;
  /// The clauses that rewrite. The others add no unconditional consequence.
  std::vector<Rule> decreasing;
};

/// The system's order, over another alphabet of the same program. Nothing if it allows no further AC letters.
std::optional<order::Parameters> adopt_order(const System& system, const Alphabet& alphabet);

}  // namespace valley::prover
