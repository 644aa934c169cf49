// The search for a counterexample by conflict-directed backjumping (Prosser 1993).
//
// Like narrowing, it decides the parts of the variables only as the claim looks at them. But where the claim turns out
// to hold, it knows which decisions that rests on, and goes back to the last of those and not to the last of all. That
// pays where a counterexample must meet many constraints that each concern a few of its parts: a colouring, a schedule,
// a list that is sorted and has no repeats.
#pragma once

#include <cstdint>
#include <optional>

#include "interp/induct/generators.hpp"
#include "interp/induct/meter.hpp"

namespace valley::induct {

struct Backjumped {
  /// Values that seem to refute the claim.
  std::optional<Binding> values;
  /// Whether nothing is left to try within the bounds.
  bool has_ended = false;
};

/// Every variable of the claim must have a value. It gives up once the meter has passed `deadline`.
Backjumped backjump(const Law& claim, Bounds bounds, Theory& theory, Meter& meter, std::uint64_t deadline);

}  // namespace valley::induct
