// Making nodes, looking through them, and changing them so that backtracking can change them back.
//
// An update is undone only when something that it depended on is. The taint says what that is: the height of the
// newest choice point under which the evaluation chose, bound, or read something bound. So work that is
// independent of a choice survives it, and is not done again in the next branch.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <span>
#include <utility>

#include "interp/machine/state.hpp"

namespace valley {

inline constexpr Word kIndirection = header(Kind::Indirection, 0, 1);
inline constexpr Word kBusy = header(Kind::Busy, 0, 1);

inline Word* allocate(State& state, Word head) {
  Word* node = state.hp;
  state.hp += words_for(fields_of(head));
  node[0] = head;
  return node;
}

inline Word make(State& state, Kind kind, std::uint32_t id, std::initializer_list<Word> fields) {
  const bool changes = kind <= Kind::Waiting;
  Word* node = allocate(state, header(kind, id, fields.size()) | (changes ? state.stamp : 0));
  std::ranges::copy(fields, node + 1);
  return tagged(node, changes ? Tag::Reference : kind == Kind::Call || kind == Kind::Unknown ? Tag::Stuck : Tag::Data);
}

inline Word make_variable(State& state) {
  return make(state, Kind::Variable, 0, {kNil, small(static_cast<std::int64_t>(state.search.variables++))});
}

inline Word field(Word value, std::size_t place) { return node_of(value)[1 + place]; }
inline std::span<Word> fields(Word value) { return {node_of(value) + 1, fields_of(*node_of(value))}; }
/// The fields without the two variables that a waiting call watches.
inline std::span<const Word> arguments_of(Word value) {
  return fields(value).subspan(kind_at(value) == Kind::Waiting ? 2 : 0);
}
inline SymbolId symbol_at(Word value) { return SymbolId{id_of(*node_of(value))}; }

/// Looks through the thunks and variables that have values.
inline Word follow(State& state, Word value) {
  for (; is_reference(value); value = field(value, 0)) {
    const Word head = *node_of(value);
    if (kind_of(head) == Kind::Bound) {
      state.taint = std::max(state.taint, stamp_of(head));
    } else if (kind_of(head) != Kind::Indirection) {
      break;
    }
  }
  return value;
}

/// Follows a value, and also answers the taint of that alone.
inline std::pair<Word, Word> follow_with_taint(State& state, Word value) {
  const Word before = std::exchange(state.taint, 0);
  value = follow(state, value);
  return {value, std::exchange(state.taint, std::max(before, state.taint))};
}

// These ask about a value that has been followed.

inline bool is_variable(Word value) { return is_reference(value) && kind_at(value) == Kind::Variable; }
inline bool is_number(Word value) { return is_small(value) || tag_of(value) == Tag::Big; }
inline bool is_ground_data(Word value) { return tag_of(value) == Tag::Data && (*node_of(value) & kGround) != 0; }
/// Whether it is a call that still waits.
inline bool is_waiting(Word value) {
  return is_reference(value) && kind_at(value) == Kind::Waiting && is_variable(field(value, 0)) &&
         is_variable(field(value, 1));
}
/// Whether forcing it would do some work.
inline bool is_pending(Word value) { return is_reference(value) && !is_variable(value) && !is_waiting(value); }

/// The variables that a variable or a waiting call stands or waits for.
inline std::array<Word, 2> blockers_of(Word value) {
  if (is_variable(value)) return {value, value};
  return {field(value, 0), field(value, 1)};
}

/// The call of a primitive, of whose operands at least one is a variable or waits. It watches one variable of each
/// side: no sum can be inverted before one of the two is bound.
inline Word make_waiting(State& state, SymbolId symbol, std::array<Word, 2> arguments, std::array<Word, 2> open) {
  std::array<Word, 2> blockers = blockers_of(is_reference(open[0]) ? open[0] : open[1]);
  if (is_reference(open[0]) && is_reference(open[1])) blockers[1] = blockers_of(open[1])[0];
  return make(state, Kind::Waiting, index_of(symbol), {blockers[0], blockers[1], arguments[0], arguments[1]});
}

/// Makes every node so far count as old. When the stamps run out, new ones do too, until the collector resets them.
inline void age_nodes(State& state) {
  constexpr Word kTick = Word{1} << kStampShift;
  state.floor = state.stamp + kTick;
  if (state.floor != kStampMask) state.stamp = state.floor;
}

/// Call before changing the first two words of a node.
inline void trail(State& state, Word* node) { *state.search.trail.top++ = {node, node[0], node[1]}; }

/// Gives a thunk or variable its value, which depends on the choice points up to the height `level`.
inline void overwrite(State& state, Word* node, Word value, Word level) {
  const bool is_old = node[0] < state.floor;
  if (is_old && level > 0) {
    trail(state, node);
    const std::size_t kept = std::max<std::size_t>(fields_of(node[0]), 1);
    node[0] = header(Kind::Bound, 0, kept) | std::min(level, kLargestStamp) << kStampShift;
  } else {
    node[0] = kIndirection;
  }
  state.heap.write(node + 1, value);
  // The value outlives the newest choice point, so changes within it must be trailed from now on.
  if (is_old && level < state.search.height && !is_immediate(value)) age_nodes(state);
}

/// Puts the frame under which a thunk is evaluated, and lets go of its arguments unless backtracking needs them.
inline void push_update(State& state, Word thunk, bool in_search) {
  Word* node = node_of(thunk);
  if (node[0] >= state.floor) node[0] = kBusy | (node[0] & kStampMask);
  state.fp[0] = thunk;
  if (in_search) state.fp[1] = std::exchange(state.taint, 0);
  state.wait_at(in_search ? state.routines.update_in_search : state.routines.update);
}

/// The current frame is such a frame.
inline void finish_update(State& state, Word value, bool in_search) {
  overwrite(state, node_of(state.fp[0]), value, in_search ? state.taint : 0);
  if (in_search) state.taint = std::max(state.taint, state.fp[1]);
}

}  // namespace valley
