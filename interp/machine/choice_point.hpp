// Making choice points, going back to them, and dropping them.
//
// There is one stack, and deterministic code runs on it as if there were no search. A choice point copies just its
// own frame. The frames below are protected by the barrier, and each is copied when control returns to it.
#pragma once

#include <algorithm>

#include "interp/machine/node.hpp"

namespace valley {

/// Keeps a copy of the frame at `state.fp`, which is about to run on.
inline void save_frame(State& state, const Site& site) {
  Word* const frame = state.fp;
  Word* copy = state.search.saved.top;
  const std::size_t slots = site.size - 1;
  for (std::size_t slot = 0; slot < slots; ++slot) *copy++ = frame[slot];
  *copy++ = reinterpret_cast<Word>(&site);
  *copy++ = reinterpret_cast<Word>(frame);
  state.search.saved.top = copy;
  state.search.protected_below = frame;
}

/// Null if fair search allows no further choice on this path. `site` starts the current instruction again.
inline ChoicePoint* push_choice(State& state, ChoicePoint::Kind kind, const Site& site, std::size_t alternatives) {
  SearchState& search = state.search;
  const std::uint64_t steps = state.steps();
  if (search.height == 0) {
    search.depth = 0;
    search.path_origin = steps;
    search.fairness.begin(steps);
  }
  if (!search.fairness.admits_choice(search.depth)) return nullptr;
  ++state.budget->usage.choices;
  ++search.height;
  ChoicePoint& choice = *search.choices.top++;
  choice.kind = kind;
  choice.next = 0;
  choice.count = static_cast<std::uint32_t>(alternatives);
  choice.guard = search.guard;
  choice.site = &site;
  choice.variable = kNil;
  choice.fp = state.fp;
  choice.protected_below = search.protected_below;
  choice.saved = search.saved.top;
  choice.trail = search.trail.top;
  choice.constraints = search.constraints;
  choice.depth = search.depth++;
  choice.commitments = search.commitments;
  choice.path_steps = steps - search.path_origin;
  save_frame(state, site);
  state.place_barrier();
  age_nodes(state);
  return &choice;
}

inline void keep_choices(State& state, std::uint32_t height) {
  state.search.height = height;
  state.search.choices.top = state.search.choices.start + height;
  state.clean.choices = std::min(state.clean.choices, state.search.choices.top);
}

/// Drops the choice point at `height` and all above it. The current frame is the one that made it.
inline void drop_choices(State& state, std::uint32_t height) {
  SearchState& search = state.search;
  const ChoicePoint& choice = search.choices[height - 1];
  search.protected_below = choice.protected_below;
  search.saved.top = choice.saved;
  state.clean.saved = std::min(state.clean.saved, choice.saved);
  keep_choices(state, height - 1);
  state.place_barrier();
  if (height > 1) return;
  for (const TrailEntry& entry : search.trail.from(search.trail.start)) {
    if (kind_of(entry.node[0]) == Kind::Bound) entry.node[0] = kIndirection;
  }
  state.clean.trail = search.trail.top = search.trail.start;
  state.floor = 0;
}

/// Keeps the updates that depend only on older choice points.
inline void undo_trail(State& state, ChoicePoint& choice, Word height) {
  TrailEntry* const first = choice.trail;
  TrailEntry* const end = state.search.trail.top;
  TrailEntry* kept = end;
  const Word independent = std::min(height, kLargestStamp) << kStampShift;
  for (const TrailEntry* entry = end; entry != first;) {
    Word* node = (--entry)->node;
    if (node[0] < independent && (kind_of(node[0]) == Kind::Bound || kind_of(node[0]) == Kind::Constructor)) {
      *--kept = *entry;
      continue;
    }
    node[0] = entry->head;
    if (entry->has_value()) state.heap.write(node + 1, entry->first);
  }
  state.clean.trail = std::min(state.clean.trail, first);
  if (kept != end) choice.trail = std::copy(kept, end, first);
  state.search.trail.top = choice.trail;
}

/// The copies stay, so that the next alternative need not make them again.
inline void restore_frames(State& state, const ChoicePoint& choice) {
  Word* lowest = choice.fp;
  for (const Word* end = state.search.saved.top; end != choice.saved;) {
    Word* const frame = reinterpret_cast<Word*>(end[-1]);
    const std::size_t size = site_of(end[-2]).size;
    end -= size + 1;
    for (std::size_t slot = 0; slot < size; ++slot) frame[slot] = end[slot];
    lowest = std::min(lowest, frame);
  }
  state.fp = choice.fp;
  state.clean.stack = std::min(state.clean.stack, lowest);
  state.search.protected_below = lowest;
  state.place_barrier();
}

/// Goes back to the state in which the newest choice point was made.
inline ChoicePoint& restore(State& state) {
  SearchState& search = state.search;
  ChoicePoint& choice = search.choices.top[-1];
  undo_trail(state, choice, search.height);
  restore_frames(state, choice);
  const std::uint64_t steps = state.steps();
  search.constraints = choice.constraints;
  search.guard = choice.guard;
  search.depth = choice.depth + 1;
  search.commitments = choice.commitments;
  search.fairness.note_path(steps - search.path_origin);
  search.path_origin = steps - choice.path_steps;
  state.speculating = 0;
  return choice;
}

/// Likewise for the one at `height`, which becomes the newest.
inline ChoicePoint& restore(State& state, std::uint32_t height) {
  while (state.search.height > height) {
    restore_frames(state, state.search.choices.top[-1]);
    drop_choices(state, state.search.height);
  }
  return restore(state);
}

}  // namespace valley
