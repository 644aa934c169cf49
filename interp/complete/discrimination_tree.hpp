// Finds the patterns that match a term: a perfect discrimination tree (McCune 1992).
//
// It is a trie of the patterns' symbols in prefix order. Variables are told apart, so a walk down the tree does all
// the matching, once for the patterns that begin alike. The children of a node lie side by side, variables first.
// Each node knows the fewest cells that a pattern below it still needs, which ends many walks early.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "interp/complete/clause.hpp"
#include "interp/order/meter.hpp"

namespace valley::prover {

class DiscriminationTree {
 public:
  /// The pattern's variables must be numbered in order of first appearance.
  void insert(Flat pattern, std::uint32_t value);
  void erase(Flat pattern, std::uint32_t value);
  bool is_empty() const { return nodes_[0].count == 0; }

  /// Offers `accept` the value of each pattern that matches, until it takes one. Meanwhile `images`, which must
  /// have room for the variables of any pattern, holds the matcher.
  template <typename Accept>
  bool find(Flat subject, Flat* images, order::Meter& meter, const Accept& accept) const {
    Walk<Accept> walk{nodes_.data(), leaves_.data(), subject.end(), images, accept};
    const bool found = walk.descend(nodes_.data(), subject.begin(), 0);
    meter.tick(walk.visits);
    return found;
  }

 private:
  struct Node {
    std::int32_t head = 0;
    /// Where its children are. At the end of a pattern: the number of its leaf, with `count` values.
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    std::uint32_t fewest_cells = 0;
  };

  template <typename Accept>
  struct Walk {
    const Node* nodes;
    const std::vector<std::uint32_t>* leaves;
    const Cell* end;
    Flat* images;
    const Accept& accept;
    std::uint64_t visits = 0;

    bool descend(const Node* node, const Cell* at, std::uint32_t bound) {
      for (; at != end; ++at) {
        ++visits;
        const Node* child = nodes + node->first;
        const Node* const last = child + node->count;
        for (; child != last && child->head < 0; ++child) {
          if (take_variable(child, Flat(at), bound)) return true;
        }
        node = with_head(child, last, at->head);
        if (node == last || node->head != at->head || node->fewest_cells >= end - at) return false;
      }
      return std::any_of(leaves[node->first].begin(), leaves[node->first].end(), accept);
    }

    bool take_variable(const Node* node, Flat image, std::uint32_t bound) {
      if (node->fewest_cells > end - image.end()) return false;
      const auto variable = static_cast<std::uint32_t>(~node->head);
      if (variable == bound) {
        images[bound++] = image;
      } else if (images[variable] != image) {
        return false;
      }
      return descend(node, image.end(), bound);
    }
  };

  /// The first whose head is not less.
  static const Node* with_head(const Node* first, const Node* last, std::int32_t head) {
    constexpr std::ptrdiff_t kWorthHalving = 12;
    if (last - first > kWorthHalving) return std::ranges::lower_bound(first, last, head, {}, &Node::head);
    while (first != last && first->head < head) ++first;
    return first;
  }

  std::uint32_t child_of(std::uint32_t parent, std::int32_t head) const;
  std::uint32_t add_child(std::uint32_t parent, Node child);

  std::vector<Node> nodes_ = std::vector<Node>(1);
  std::vector<std::vector<std::uint32_t>> leaves_;
};

}  // namespace valley::prover
