// How the orders modulo AC compare the operands of two terms with one head. `greater` compares two operands.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace valley::order {

/// Removes what both have. Tells whether there was any.
template <typename Operand>
bool cancel_common(std::vector<Operand>& ours, std::vector<Operand>& theirs) {
  const auto is_shared = [&](Operand operand) {
    const auto same = std::ranges::find(theirs, operand);
    if (same == theirs.end()) return false;
    theirs.erase(same);
    return true;
  };
  return std::erase_if(ours, is_shared) > 0;
}

/// The multiset order, on multisets that have nothing in common.
template <typename Operand, typename Greater>
bool dominates(const std::vector<Operand>& ours, const std::vector<Operand>& theirs, const Greater& greater) {
  return !ours.empty() && std::ranges::all_of(theirs, [&](Operand b) {
    return std::ranges::any_of(ours, [&](Operand a) { return greater(a, b); });
  });
}

/// Whether each of theirs has a greater one of ours to itself. Then our nest is greater in any monotone order.
template <typename Operand, typename Greater>
bool pairs_off(std::vector<Operand> ours, const std::vector<Operand>& theirs, const Greater& greater) {
  return !ours.empty() && ours.size() >= theirs.size() && std::ranges::all_of(theirs, [&](Operand b) {
    const auto partner = std::ranges::find_if(ours, [&](Operand a) { return greater(a, b); });
    if (partner == ours.end()) return false;
    ours.erase(partner);
    return true;
  });
}

/// How the head of a leaf stands to that of its nest in the precedence.
enum class Head : std::uint8_t { Small, Big, Variable };

/// The comparison of two nests without common leaves that AC-RPO and AC-KBO share (Yamada, Winkler, Hirokawa and
/// Middeldorp, "AC-KBO revisited"): by the leaves with big heads, then by the number of leaves, then by the small ones.
/// A variable of theirs may become any of these, so only a big leaf outranks it.
template <typename Operand, typename HeadOf, typename Greater>
bool outranks(const std::vector<Operand>& ours, const std::vector<Operand>& theirs, const HeadOf& head_of,
              const Greater& greater) {
  std::vector<Operand> our_big = ours;
  std::vector<Operand> their_big = theirs;
  std::erase_if(our_big, [&](Operand leaf) { return head_of(leaf) != Head::Big; });
  std::erase_if(their_big, [&](Operand leaf) { return head_of(leaf) == Head::Small; });
  if (!our_big.empty() || !their_big.empty()) return dominates(our_big, their_big, greater);
  return ours.size() > theirs.size() || (ours.size() == theirs.size() && dominates(ours, theirs, greater));
}

}  // namespace valley::order
