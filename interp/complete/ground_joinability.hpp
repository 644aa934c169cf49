// Ground joinability (Martin and Nipkow, "Ordered rewriting and confluence", 1990).
//
// Commutativity rewrites `x * y` only once it is known which of x and y is the greater. But the values of any two
// variables are equal or ordered, so an equation whose sides join in each of these cases holds on all ground terms
// already. This is what lets ordered completion stop on permutative theories. Cases are split one variable at a
// time, and only while the sides differ.
#pragma once

#include "interp/complete/clause.hpp"
#include "interp/complete/rewriter.hpp"

namespace valley::prover {

/// The sides are in normal form. False also when there are too many cases.
bool is_ground_joinable(Sides sides, Rewriter& rewriter);

}  // namespace valley::prover
