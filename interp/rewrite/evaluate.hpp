// `eval` on the graph.
#pragma once

#include <cstdint>

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// As Evaluator::evaluate: the first value that a fair search finds, or else the normal form of the first choices.
/// A term that can reach a C or AC symbol is evaluated modulo their axioms.
Term evaluate(const Setting& setting, Term term, std::uint32_t unknowns);

}  // namespace valley::rewrite
