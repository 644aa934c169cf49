// From terms to the heap, without compiling them: for statements, and for right sides that are too large.
#pragma once

#include <span>
#include <utility>

#include "interp/machine/state.hpp"

namespace valley {

/// Builds a graph with a thunk for each call, and `variables` for the term's own.
Word instantiate(State& state, Term term, std::span<const Word> variables, Mode mode);

/// Builds one side of a goal. It is compiled, because a graph would stay whole for as long as a choice point
/// might come back to it, with every list that was ever consumed in it.
Word instantiate_goal(State& state, Term term, std::span<const Word> variables);

/// Two values whose unification is that of the goal's sides.
std::pair<Word, Word> instantiate_equation(State& state, Term left, Term right, std::span<const Word> variables);

/// The thunk of a function without arguments, which is made once in a statement.
Word global(State& state, FunctionId function);

}  // namespace valley
