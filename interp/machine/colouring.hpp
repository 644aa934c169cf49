// Whether the disequalities of an answer leave its variables any values. Only those of an enumeration can run out,
// and for them it is the problem of colouring a graph.
#pragma once

#include "lang/program/evaluator.hpp"

namespace valley {

/// False only if no values satisfy them. `types` are those of the answer's values. Throws LimitReached.
bool can_be_coloured(const Program& program, TermStore& terms, const Answer& answer, std::span<const Term> types,
                     Budget& budget);

}  // namespace valley
