// `complete` and `prove`: from a statement to the prover's request, and from its result to a verdict and to knowledge.
#pragma once

#include "interp/api/execution.hpp"

namespace valley::api {

/// Both throw BadOrder. `origin` is the place of the statement.
Verdict complete(Span origin, const Options& options, Budget& budget, const Context& context);
Verdict prove(const Statement& claim, const Options& options, Budget& budget, const Context& context);

}  // namespace valley::api
