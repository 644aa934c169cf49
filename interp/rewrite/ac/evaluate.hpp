// `eval` modulo C and AC, as the rest of the rewriter sees it. reduce.hpp tells how it goes.
#pragma once

#include <cstdint>

#include "interp/rewrite/reduction.hpp"

namespace valley::ac {

/// As Evaluator::evaluate. Sums may be nested or flat, and the result is canonical.
Term evaluate_modulo(const rewrite::Setting& setting, Term term, std::uint32_t unknowns);

}  // namespace valley::ac
