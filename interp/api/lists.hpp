// Showing a list while it is computed.
//
// Whether a list is written `[1, 2]` or `1 : 2 : f(3)` depends on its end, which may never come. So a term first gets a
// moment to reach its normal form. If that is not enough it starts again, and is written in brackets as it grows. A
// stuck end is then joined on: `[1, 2] ++ f(3)`.
#pragma once

#include "interp/api/results.hpp"
#include "lang/program/evaluator.hpp"

namespace valley::api {

/// The normal form of an `eval`, or no term if its text has gone to the listener. Throws LimitReached.
Term evaluate_or_stream(Evaluator& engine, const Statement& eval, const Results& results, Budget& budget,
                        Listener& listener);

}  // namespace valley::api
