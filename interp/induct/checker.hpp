// Replays a proof by induction. It shares nothing with the search but the theory and the meaning of its built-ins.
//
// Here stands all that `proved` rests on: the cases cover all values, only values are split or put for the variables of
// a lemma, each hypothesis is smaller than its case, and each step replaces equals by equals.
#pragma once

#include <span>

#include "interp/induct/meter.hpp"
#include "interp/induct/proof.hpp"

namespace valley::induct {

/// Whether each theorem follows from the theory's laws that are no lemmas, and from the theorems before it.
bool replays(std::span<const Theorem> theorems, Theory& theory, Meter& meter);

}  // namespace valley::induct
