// What comparison and unification share: both work through a list of pairs of values, head by head.
//
// The first slots of their frames are the pair at hand and the list of the others. The list is on the heap and never
// changes, so a choice point can share it.
#pragma once

#include <algorithm>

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

/// Follows one side of the pair at hand, and answers whether it is not yet in head normal form.
inline bool needs_forcing(State& state, std::uint32_t side) {
  return is_reference(state.fp[side]) && is_pending(state.fp[side] = follow(state, state.fp[side]));
}

inline Next force_side(State& state, const Routine& routine, std::uint32_t side, Mode mode) {
  return state.force(state.fp[side], routine.receiving(side, mode));
}

inline bool are_same_big(Word left, Word right) {
  const Word* node = node_of(left);
  return node[0] == *node_of(right) && std::equal(node + 1, node + 1 + limbs_of(node[0]), node_of(right) + 1);
}

inline bool have_same_head(Word left, Word right) { return ((*node_of(left) ^ *node_of(right)) & ~kStampMask) == 0; }

/// If two head normal forms have the same head, their arguments take their place. With no arguments, that leaves a
/// pair of equal constants. Neither is a reference.
inline bool decompose(State& state, Word left, Word right) {
  Word* frame = state.fp;
  if (is_immediate(left) != is_immediate(right)) {
    // One side may be a number in unary notation that is not yet folded.
    const Word number = is_immediate(left) ? left : right;
    const Word node = is_immediate(left) ? right : left;
    if (kind_at(node) != Kind::Successor || constant_count(number) == 0) return false;
    frame[kLeft] = is_immediate(left) ? number - kOne : field(node, 0);
    frame[kRight] = is_immediate(left) ? field(node, 0) : number - kOne;
    return true;
  }
  if (is_immediate(left)) return left == right;
  if (tag_of(left) == Tag::Big ? !are_same_big(left, right) : !have_same_head(left, right)) return false;
  const std::size_t count = tag_of(left) == Tag::Big ? 0 : fields(left).size();
  for (std::size_t place = count; place-- > 1;) {
    frame[kPairs] = push_pair(state, field(left, place), field(right, place), frame[kPairs]);
  }
  frame[kLeft] = count == 0 ? kNil : field(left, 0);
  frame[kRight] = count == 0 ? kNil : field(right, 0);
  return true;
}

/// Whether two values are the same by their looks, with nothing evaluated. It may miss that large ones are.
bool are_same_data(State& state, Word left, Word right);

}  // namespace valley
