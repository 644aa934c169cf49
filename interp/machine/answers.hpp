// The search for the answers of one goal.
#pragma once

#include <memory>

#include "interp/machine/state.hpp"
#include "lang/program/evaluator.hpp"

namespace valley {

/// It resets the state when it is first asked for an answer, and needs it to itself from then on.
std::unique_ptr<Answers> search_for_answers(State& state, const Statement& goal, Search search, TermStore& results,
                                            Budget& budget);

}  // namespace valley
