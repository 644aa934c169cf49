// The one check that serves the collector, the limits, Ctrl-C, races and fair search.
//
// Each call burns a unit of fuel, and when that runs out the machine polls. Since nothing else interrupts it, a
// run is the same every time.
#pragma once

#include "interp/machine/state.hpp"

namespace valley {

/// `pending` is a Return or an Enter. It is what happens next, unless the poll decides otherwise.
Next poll(State& state, Next pending);

/// Burns a unit of fuel, and answers whether a routine should now `pause`.
inline bool is_time_to_poll(State& state) { return --state.fuel < 0; }

/// Polls, and then goes on at `site` with `value`.
inline Next pause(State& state, const Site& site, Word value = kNil) {
  state.wait_at(site);
  return poll(state, Next::give(value));
}

/// Goes on after an operation that may have allocated a lot.
inline Next finish(State& state, const Operation& operation, Word result) {
  if (state.nursery_is_full()) return pause(state, operation.done, result);
  state.fp[operation.done.result] = result;
  return Next::jump(operation.done.resume);
}

/// Checks the limits in the midst of a long piece of work, which holds `extra` bytes of its own.
void check_limits(State& state, std::uint64_t extra = 0);

/// Does what is due when the frame at `state.fp`, which waited at `site`, is below the barrier.
void cross_barrier(State& state, const Site& site);
/// Does that, and goes on with the value that was returned.
Next return_across_barrier(State& state, const Site& site, Word value);

}  // namespace valley
