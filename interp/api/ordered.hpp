// `eval` and `solve` in a completed system that has equations beside its rules.
//
// An equation rewrites only those instances that it makes smaller, which no engine can compile. So the engine and
// ordered rewriting take turns on a term. Narrowing would miss the answers that need an equation, so `solve` tries
// normal forms for its variables instead, smallest first.
#pragma once

#include <memory>

#include "interp/api/knowledge.hpp"

namespace valley::api {

/// Both arguments must outlive it. `engine` runs `completed.program`.
std::unique_ptr<Evaluator> make_ordered_evaluator(const Completed& completed, Evaluator& engine);

/// Whether the values of the goal's variables can be listed: their types are known, and hold no numbers, characters or
/// functions.
bool can_enumerate(const valley::Program& program, const Statement& goal);

}  // namespace valley::api
