#include "interp/complete/discrimination_tree.hpp"

#include <bit>

namespace valley::prover {

std::uint32_t DiscriminationTree::child_of(std::uint32_t parent, std::int32_t head) const {
  const Node* const first = nodes_.data() + nodes_[parent].first;
  return static_cast<std::uint32_t>(with_head(first, first + nodes_[parent].count, head) - nodes_.data());
}

std::uint32_t DiscriminationTree::add_child(std::uint32_t parent, Node child) {
  const std::uint32_t count = nodes_[parent].count;
  // Children have room up to the next power of two.
  if (count == 0 || std::has_single_bit(count)) {
    const auto moved = static_cast<std::uint32_t>(nodes_.size());
    nodes_.resize(moved + std::max(1U, 2 * count));
    std::copy_n(nodes_.begin() + nodes_[parent].first, count, nodes_.begin() + moved);
    nodes_[parent].first = moved;
  }
  const std::uint32_t place = child_of(parent, child.head);
  const auto end = nodes_.begin() + nodes_[parent].first + count;
  std::copy_backward(nodes_.begin() + place, end, end + 1);
  nodes_[place] = child;
  ++nodes_[parent].count;
  return place;
}

void DiscriminationTree::insert(Flat pattern, std::uint32_t value) {
  std::uint32_t node = 0;
  std::uint32_t rest = pattern.size();
  for (const Cell cell : pattern) {
    --rest;
    const std::uint32_t child = child_of(node, cell.head);
    const bool exists = child < nodes_[node].first + nodes_[node].count && nodes_[child].head == cell.head;
    node = exists ? child : add_child(node, {.head = cell.head, .fewest_cells = rest});
    nodes_[node].fewest_cells = std::min(nodes_[node].fewest_cells, rest);
  }
  if (nodes_[node].count++ == 0) {
    nodes_[node].first = static_cast<std::uint32_t>(leaves_.size());
    leaves_.emplace_back();
  }
  leaves_[nodes_[node].first].push_back(value);
}

void DiscriminationTree::erase(Flat pattern, std::uint32_t value) {
  std::vector<std::uint32_t> path{0};
  for (const Cell cell : pattern) path.push_back(child_of(path.back(), cell.head));
  std::erase(leaves_[nodes_[path.back()].first], value);
  while (--nodes_[path.back()].count == 0 && path.size() > 1) {
    const auto empty = nodes_.begin() + path.back();
    path.pop_back();
    const Node& parent = nodes_[path.back()];
    std::copy(empty + 1, nodes_.begin() + parent.first + parent.count, empty);
  }
}

}  // namespace valley::prover
