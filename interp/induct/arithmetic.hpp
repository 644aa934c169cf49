// Arithmetic and order in an e-graph: merges the integers that are equal as polynomials, given what is known, and
// decides the comparisons that follow from those that are decided.
#pragma once

#include "interp/induct/graph.hpp"

namespace valley::induct {

/// One pass. `wanted` is a pair of nodes that it tries harder to show equal.
void propagate_arithmetic(Graph& graph, NodePair wanted, Theory& theory, Meter& meter);

}  // namespace valley::induct
