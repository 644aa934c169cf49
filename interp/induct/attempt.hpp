// One attempt at a proof, by one measure and with the lemmas at hand: saturate, and split what does not close.
//
// No split is ever taken back, since each keeps a true subgoal true. So the first case that fails ends the attempt,
// and the subgoals on the way to it are where lemmas are lacking.
#pragma once

#include <optional>
#include <vector>

#include "interp/induct/subgoal.hpp"

namespace valley::induct {

struct Attempt {
  std::optional<Proof> proof;
  /// Without a proof: the subgoals that only a split on a recursive sort could advance, from the root down.
  std::vector<Subgoal> stuck;
};

/// It gives up once the meter has passed `deadline`.
Attempt attempt(const Goal& goal, const Workshop& workshop, std::uint64_t deadline);

/// The measures that are worth an attempt, the likeliest first.
std::vector<Measure> measures_for(const Law& law, const Workshop& workshop);

/// Whether the lemmas prove it without any split.
bool follows_directly(const Law& law, const Workshop& workshop);

/// Whether the conjecture is just the law with some rules and lemmas applied.
bool restates(const Law& conjecture, const Law& law, const Workshop& workshop);

}  // namespace valley::induct
