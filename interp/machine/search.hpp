// Choice points and backtracking.
//
// There is one stack, and deterministic code runs on it as if there were no search. A choice point copies just its
// own frame. The frames below are protected by the barrier, and each is copied when control returns to it.
//
// A Guard runs the tests of a function's rules as a search within the search, so that it is known when they have all
// failed. That is sound only if the inner search binds none of the caller's variables. So where it would, it escapes:
// the variable is split into its cases outside the guard, which then starts again.
#pragma once

#include <optional>
#include <span>

#include "interp/machine/state.hpp"

namespace valley {

/// Goes on at `first`, and after backtracking at `second`. `site` starts the current instruction again.
Next branch(State& state, const Site& site, const Word* first, const Word* second);
/// Binds a variable to each shape in turn, and goes on at `site`. With `others`, it lastly goes on there, with the
/// variable constrained to differ from all of them.
Next narrow(State& state, const Site& site, Word variable, std::span<const Shape> shapes, const Word* others = nullptr);
/// The shapes of all constructors of the type that has this one.
std::span<const Shape> shapes_of_type(State& state, SymbolId constructor);

/// The instructions of those names.
Next offer(State& state, const Operation& operation);
void commit(State& state, Word offered, bool always);
Next guard(State& state, const Operation& operation);
Next leave(State& state, const Operation& operation);

/// The height of a guard that must not see the variable bound or constrained, or zero.
std::uint32_t guard_against(const State& state, Word variable);
/// Leaves the guard at that height, to decide outside it whether `variable` has the head of `value`. Without a value,
/// the guarded call waits for the variable.
Next escape(State& state, std::uint32_t height, Word variable, std::optional<Word> value);

Next backtrack(State& state);
/// Gives up the current path until a later pass of fair search.
Next cut(State& state);
/// Keeps a copy of the frame at `state.fp`, which is about to run on.
void save_frame(State& state, const Site& site);

}  // namespace valley
