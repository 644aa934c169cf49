#include "interp/machine/preempt.hpp"

#include <algorithm>

#include "interp/machine/guard.hpp"
#include "interp/machine/node.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/search.hpp"

namespace valley {
namespace {

// A Frozen node holds the value that its frame waits for, the frame's site disguised as a number, and its slots.
// Its id says whether the frame takes that value as it is.
constexpr std::uint32_t kForcesFirst = 0;
constexpr std::uint32_t kTakesAsItIs = 1;

Word freeze_frame(State& state, const Site& site, Word awaited, std::uint32_t manner) {
  Word* node = allocate(state, header(Kind::Frozen, manner, site.size + 1) | state.stamp);
  node[1] = awaited;
  node[2] = reinterpret_cast<Word>(&site) | 1U;
  std::fill_n(node + 3, site.size - 1, kNil);
  for (const std::uint32_t slot : site.live) node[3 + slot] = state.fp[slot];
  return tagged(node, Tag::Reference);
}

Next thaw(State& state, Word frozen) {
  const Word head = *node_of(frozen);
  const Word awaited = field(frozen, 0);
  push_update(state, frozen, state.searches);
  if (fields_of(head) == 1) return Next::force(awaited, Mode::Evaluate);
  const Site& site = site_of(field(frozen, 1) & ~Word{1});
  std::copy_n(node_of(frozen) + 3, site.size - 1, state.fp);
  state.wait_at(site);
  return id_of(head) == kTakesAsItIs ? Next::give(awaited) : Next::force(awaited, site.mode);
}

/// Freezes the frames above the outermost race, or with none given those of all speculations. The topmost waits for
/// the head normal form of `awaited`.
Next put_off(State& state, Word awaited, const Word* outermost_race) {
  const Routines& routines = state.routines;
  std::uint32_t manner = kForcesFirst;
  std::uint64_t frames = 0;
  for (;; ++frames) {
    const Site* site = &site_of(state.fp[-1]);
    if (outermost_race != nullptr && site->postponed != nullptr) {
      site = site->postponed;
      awaited = kTrue;
      manner = kTakesAsItIs;
    }
    if (outermost_race != nullptr ? state.fp == outermost_race : state.speculating == 0) {
      state.fp[-1] = reinterpret_cast<Word>(site);
      break;
    }
    state.fp -= site->size;
    if (state.fp < state.barrier) cross_barrier(state, *site);
    if (site == &routines.update || site == &routines.update_in_search) {
      finish_update(state, awaited, site == &routines.update_in_search);
    } else if (site == &routines.end_speculation.resuming(Mode::Evaluate)) {
      --state.speculating;
      manner = kTakesAsItIs;
    } else {
      awaited = freeze_frame(state, *site, awaited, std::exchange(manner, kForcesFirst));
    }
  }
  state.next_preemption = state.steps() + std::max(kPreemptionSteps, 2 * frames);
  return Next::give(awaited);
}

/// The top of the outermost frame that is in a race, if any.
const Word* find_outermost_race(State& state) {
  const Word* outermost = nullptr;
  std::uint64_t frames = 0;
  const SearchState& search = state.search;
  // A race ends neither a guard nor a speculation, and takes back no choice.
  const Word* lowest = search.protected_below;
  if (search.guard != 0) lowest = std::max<const Word*>(lowest, search.choices[search.guard - 1].fp + 1);
  const Word* top = state.library.has_races() && state.speculating == 0 ? state.fp : lowest;
  for (; top > lowest && top - site_of(top[-1]).size >= lowest; top -= site_of(top[-1]).size, ++frames) {
    if (site_of(top[-1]).postponed != nullptr) outermost = top;
  }
  state.next_preemption = state.steps() + std::max(kPreemptionSteps, 2 * frames);
  return outermost;
}

/// A thunk that needs itself has no value. A race can do without it, and a fair search has other branches.
Next escape_loop(State& state, Word busy) {
  ++state.fuelled_to;
  const Word* race = find_outermost_race(state);
  if (race != nullptr || state.speculating > 0) return put_off(state, make(state, Kind::Frozen, 0, {busy}), race);
  if (state.search.choices.empty() || state.search.fairness.admits_steps(~std::uint64_t{0} - 1)) {
    throw LimitReached(Limit::Loop);
  }
  check_limits(state);
  return cut(state);
}

}  // namespace

Next speculate(State& state, const Operation& operation, FunctionId function) {
  const Instruction& call = operation.instruction;
  state.scratch.clear();
  for (const Operand argument : call.operands) state.scratch.push_back(state.operand(argument));
  state.wait_at(operation.done);
  state.wait_at(state.routines.end_speculation.resuming(Mode::Evaluate));
  ++state.speculating;
  std::ranges::copy(state.scratch, state.fp);
  return Next::call(entry_of(function, call.mode));
}

Next resume_after_speculation(State& state, Mode /*mode*/) {
  --state.speculating;
  return Next::give(state.fp[0]);
}

Next stop_speculating(State& state, const Site& site) {
  state.wait_at(site);
  return put_off(state, kNil, nullptr);
}

Next preempt(State& state, Next pending) {
  const Word* race = find_outermost_race(state);
  if (race == nullptr && state.speculating == 0) return pending;
  if (pending.kind == Next::Kind::Return) {
    // A reference may be on its way to a frame that does not want it forced.
    return is_reference(pending.word) ? pending : put_off(state, pending.word, race);
  }
  const FunctionId function = function_of(static_cast<Entry>(pending.word));
  const std::uint32_t arity = state.library.functions[function].arity;
  Word* thunk = allocate(state, header(Kind::Thunk, function, arity) | state.stamp);
  std::copy_n(state.fp, arity, thunk + 1);
  return put_off(state, tagged(thunk, Tag::Reference), race);
}

Next force_slowly(State& state, Word value, Mode mode) {
  if (!is_pending(value)) return Next::give(value);
  const Word head = *node_of(value);
  if (kind_of(head) == Kind::Busy) return escape_loop(state, value);
  if (state.search.guard != 0 && may_choose(state, value)) {
    if (const std::optional<Next> next = force_outside(state, value)) return *next;
  } else if (state.search.guard != 0 && mode == Mode::Prune) {
    // It may be part of an argument of the guard, for whose caller a stuck call is a value.
    mode = Mode::Observe;
  }
  if (kind_of(head) == Kind::Frozen) return thaw(state, value);
  const std::span<const Word> arguments = arguments_of(value);
  const Site* below = &site_of(state.fp[-1]);
  const bool shares_update =
      (below == &state.routines.update || below == &state.routines.update_in_search) && head >= state.floor;
  if (!shares_update) push_update(state, value, mode != Mode::Evaluate);
  std::ranges::copy(arguments, state.fp);
  if (shares_update) overwrite(state, node_of(value), *(state.fp - below->size), 0);
  return Next::call(entry_of(id_of(head), mode));
}

}  // namespace valley
