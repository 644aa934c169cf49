// `eval` and `solve` in a completed system that has equations beside its rules.
//
// An equation rewrites only those instances that it makes smaller, which no engine can compile. So the engine and
// ordered rewriting take turns on a term. Narrowing would miss the answers that need an equation, so `solve`
// enumerates instead.
#pragma once

#include <memory>

#include "interp/api/knowledge.hpp"

namespace valley::api {

/// Both arguments must outlive it. `engine` runs `completed.program`.
std::unique_ptr<Evaluator> make_ordered_evaluator(const Completed& completed, Evaluator& engine);

}  // namespace valley::api
