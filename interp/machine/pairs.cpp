#include "interp/machine/pairs.hpp"

#include <algorithm>

namespace valley {
namespace {

bool are_same_big(Word left, Word right) {
  const Word* node = node_of(left);
  return node[0] == *node_of(right) && std::equal(node + 1, node + 1 + limbs_of(node[0]), node_of(right) + 1);
}

bool have_same_head(Word left, Word right) { return ((*node_of(left) ^ *node_of(right)) & ~kStampMask) == 0; }

bool are_same_data(State& state, Word left, Word right, int& allowance) {
  left = follow(state, left);
  right = follow(state, right);
  if (left == right) return true;
  if (tag_of(left) == Tag::Big && tag_of(right) == Tag::Big) return are_same_big(left, right);
  if (tag_of(left) != Tag::Data || tag_of(right) != Tag::Data || !have_same_head(left, right)) return false;
  return --allowance >= 0 && std::ranges::equal(fields(left), fields(right), [&](Word one, Word other) {
    return are_same_data(state, one, other, allowance);
  });
}

}  // namespace

bool decompose(State& state, Word left, Word right) {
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

bool are_same_data(State& state, Word left, Word right) {
  int allowance = 64;
  return are_same_data(state, left, right, allowance);
}

}  // namespace valley
