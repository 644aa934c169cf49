// Choice, narrowing and backtracking. The search is depth-first, within the bounds that Fairness sets.
#pragma once

#include <span>

#include "interp/machine/state.hpp"

namespace valley {

/// Goes on at `first`, and after backtracking at each of `others`. `site` starts the current instruction again.
Next branch(State& state, const Site& site, Code first, std::span<const Code> others);
/// Binds a variable to each shape in turn, and goes on at `site`. With `others`, it lastly goes on there, with the
/// variable constrained to differ from all of them.
Next narrow(State& state, const Site& site, Word variable, std::span<const Shape> shapes, Code others = nullptr);
/// The shapes of all constructors of the type that has this one.
std::span<const Shape> shapes_of_type(State& state, SymbolId constructor);

/// The instructions of those names.
Next offer(State& state, const Operation& operation);
void commit(State& state, Word offered, bool always);

/// Takes the next alternative of the newest choice point, whose state is the current one.
Next take_alternative(State& state, ChoicePoint& choice);
Next backtrack(State& state);
/// Gives up the current path until a later pass of fair search.
Next cut(State& state);

}  // namespace valley
