// Search: following the branches of a frontier, for a statement or for the conditions of a rule.
//
// Depth-first search always takes up the first branch. Fair search does too, but sends a branch to the back once it
// has made a few more choices or used a few more slices of time. So every branch has its turn.
#pragma once

#include <span>

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// Gives a slice of time to the first branch of a statement's frontier. `declared` has the types of its variables.
///
/// If it is Done or Waits, the branch is still the first. If it Fails, the branch has failed or split. A branch that
/// can only loop is dropped, which sets `looped`.
Status take_turn(Reduction& run, Frontier& frontier, std::span<const Variable> declared, bool& looped);

/// Searches for a solution of a rule's conditions, and puts its branch first. It Fails when no branch is left.
Status explore(Reduction& run, Frontier& frontier, std::span<const Variable> declared);

}  // namespace valley::rewrite
