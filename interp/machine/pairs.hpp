// What comparison and unification share: both work through a list of pairs of values, head by head.
//
// The first slots of their frames are the pair at hand and the list of the others. The list is on the heap and never
// changes, so a choice point can share it.
#pragma once

#include <optional>

#include "interp/machine/node.hpp"

namespace valley {

inline constexpr std::uint32_t kLeft = 0, kRight = 1, kPairs = 2;

inline bool is_literal(Word value) {
  return is_number(value) || (tag_of(value) == Tag::Constant && constant_symbol(value) == builtin::kChar);
}

inline Word push_pair(State& state, Word left, Word right, Word pairs) {
  return make(state, Kind::Record, 0, {left, right, pairs});
}

/// Moves on to the next pair, if there is one.
inline bool next_pair(State& state) {
  Word* frame = state.fp;
  const Word pairs = frame[kPairs];
  if (pairs == kNil) return false;
  frame[kLeft] = field(pairs, 0);
  frame[kRight] = field(pairs, 1);
  frame[kPairs] = field(pairs, 2);
  return true;
}

/// Follows the pair at hand, and answers what to do if a side is not yet in head normal form.
inline std::optional<Next> force_pair(State& state, const Routine& routine, Mode mode) {
  for (const std::uint32_t side : {kLeft, kRight}) {
    const Word value = state.fp[side] = follow(state, state.fp[side]);
    if (is_pending(value)) return state.force(value, routine.receiving(side, mode));
  }
  return std::nullopt;
}

/// If two head normal forms have the same head, their arguments take their place. With no arguments, that leaves a
/// pair of equal constants. Neither is a reference.
bool decompose(State& state, Word left, Word right);

/// Whether two values are the same by their looks, with nothing evaluated. It may miss that large ones are.
bool are_same_data(State& state, Word left, Word right);

}  // namespace valley
