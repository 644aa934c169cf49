// Solving by generate and test, for a completed system whose equations narrowing cannot use. Normal forms are tried for
// the goal's variables, smallest first.
#pragma once

#include <functional>
#include <memory>

#include "lang/program/evaluator.hpp"

namespace valley::api {

/// Whether the values of the goal's variables can be listed: their types are known, and hold no numbers, characters or
/// functions.
bool can_enumerate(const valley::Program& program, const Statement& goal);

/// Gives the canonical normal form of a term.
using Normalise = std::function<Term(Term)>;

/// For a goal that can be enumerated. The references must outlive the search.
std::unique_ptr<valley::Answers> enumerate_answers(const valley::Program& program, const Statement& goal,
                                                   Normalise normalise, TermStore& results, Budget& budget);

}  // namespace valley::api
