#include "interp/machine/pairs.hpp"

#include <algorithm>

namespace valley {
namespace {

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

bool are_same_data(State& state, Word left, Word right) {
  int allowance = 64;
  return are_same_data(state, left, right, allowance);
}

}  // namespace valley
