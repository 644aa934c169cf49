// Completion of ground equations in near-linear time (Snyder, "A fast algorithm for generating reduced ground
// rewriting systems from a set of ground equations", 1993).
//
// Congruence closure sorts the subterms into classes of equal ones. The least term of each class is then found as
// shortest paths are, smallest first. Each other way to build a class from least terms gives one rule.
#pragma once

#include <span>
#include <vector>

#include "interp/complete/alphabet.hpp"
#include "interp/complete/proof.hpp"

namespace valley::prover {

/// The reduced convergent system under the alphabet's default KBO, after it has received the equations' letters.
std::vector<Equation> complete_ground(std::span<const Equation> equations, Alphabet& alphabet, TermStore& terms,
                                      order::Meter& meter);

}  // namespace valley::prover
