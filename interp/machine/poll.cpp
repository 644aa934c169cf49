#include "interp/machine/poll.hpp"

#include <algorithm>
#include <utility>

#include "interp/machine/choice_point.hpp"
#include "interp/machine/collector.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/search.hpp"

namespace valley {
namespace {

constexpr std::uint64_t kFuel = 2000;
/// How far the watermark drops at a time.
constexpr std::ptrdiff_t kWatermarkWords = 512;

void refuel(State& state) {
  const std::uint64_t steps = state.steps();
  const std::uint64_t fuel = state.stresses_collector ? 0 : std::min(kFuel, state.budget->limits().steps - steps);
  state.fuel = static_cast<std::int64_t>(fuel);
  state.fuelled_to = steps + fuel;
}

/// Setting up native code costs about as much as it saves on 100,000 steps, and a function on 4,000.
void count_poll(State& state) {
  if (++state.polls * kFuel > 100'000 + 4000 * state.library.compiled()) std::exchange(state.on_warm, nullptr)();
}

}  // namespace

void check_limits(State& state, std::uint64_t extra) {
  state.budget->usage.steps = state.steps();
  const std::uint64_t memory = state.memory() + extra;
  state.budget->check(memory);
  if (memory > state.heap.limit()) state.heap.run_out();
}

Next poll(State& state, Next pending) {
  Heap& heap = state.heap;
  heap.stack.top = std::max(heap.stack.top, state.fp);
  state.search.choices.note_extent(heap.choices);
  state.search.trail.note_extent(heap.trail);
  state.search.saved.note_extent(heap.saved);
  if (state.nursery_is_full() || state.stresses_collector || state.memory() > heap.limit()) {
    const bool enters = pending.kind == Next::Kind::Enter;
    const auto entry = static_cast<Entry>(pending.word);
    collect(state, enters ? std::span(state.fp, state.library.functions[function_of(entry)].arity)
                          : std::span(&pending.word, 1));
  }
  check_limits(state);
  if (state.on_warm) count_poll(state);
  refuel(state);
  SearchState& search = state.search;
  if (!search.choices.empty() && !search.fairness.admits_steps(state.steps() - search.path_origin)) return cut(state);
  return state.steps() < state.next_preemption ? pending : preempt(state, pending);
}

void cross_barrier(State& state, const Site& site) {
  if (state.fp < state.search.protected_below) save_frame(state, site);
  if (state.fp < state.clean.stack) {
    state.clean.stack = state.fp - std::min(kWatermarkWords, state.fp - state.heap.stack.start);
  }
  state.place_barrier();
}

Next return_across_barrier(State& state, const Site& site, Word value) {
  const bool is_deep = state.fp < state.clean.stack;
  cross_barrier(state, site);
  // A long chain of returns can allocate much without a single call.
  if (is_deep && state.nursery_is_full()) return pause(state, site, value);
  state.fp[site.result] = value;
  return Next::jump(site.resume);
}

}  // namespace valley
