// A persistent multiset of normal forms: the summands of a sum.
//
// It is a Patricia tree over their keys (Okasaki and Gill, "Fast mergeable integer maps", 1998), whose leaves are short
// sorted arrays of elements with multiplicities. So a small bag is one array, a large one needs no rebalancing, a
// change copies one path, and a union shares the subtrees that only one side has. Each subtree knows its size, its
// hash and its greatest multiplicity, which leads straight to a match of `x + x`.
#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include <bit>
#include "interp/rewrite/ac/node.hpp"

namespace valley::ac {

struct Entry {
  Key key;
  Node* element;
  std::uint64_t count;
};

/// The least key that goes to the right of a fork over these.
inline Key middle_of(KeyRange keys) { return keys.high & (0 - std::bit_floor(keys.low ^ keys.high)); }

/// A Fork follows it, or in a leaf its entries, each of which holds a reference.
struct Tree {
  static constexpr std::uint8_t kMostKnown = 255;

  struct Fork {
    /// The first bit in which these differ is 0 on the left and 1 on the right.
    KeyRange keys;
    Tree* left;
    Tree* right;
  };

  std::uint32_t references;
  std::uint32_t distinct;
  std::uint64_t size;
  std::uint64_t hash;
  /// The `key::head_bit` of each element.
  std::uint32_t heads;
  /// The greatest multiplicity, up to kMostKnown.
  std::uint8_t most;
  Contents contents;
  bool is_leaf;

  const Fork& fork() const { return *reinterpret_cast<const Fork*>(this + 1); }
  std::span<const Entry> entries() const { return {reinterpret_cast<const Entry*>(this + 1), distinct}; }
  bool may_repeat(std::uint64_t times) const { return most >= times || most == kMostKnown; }
};

void bury(Tree* tree) noexcept;

/// An operation that would give more than 2^62 summands throws LimitReached.
class Bag {
 public:
  Bag() = default;
  explicit Bag(Tree* tree) : tree_(tree) { ++tree->references; }
  Bag(const Bag& other) : tree_(other.tree_) {
    if (tree_ != nullptr) ++tree_->references;
  }
  Bag(Bag&& other) noexcept : tree_(std::exchange(other.tree_, nullptr)) {}
  Bag& operator=(Bag other) noexcept {
    std::swap(tree_, other.tree_);
    return *this;
  }
  ~Bag() {
    if (tree_ != nullptr && --tree_->references == 0) bury(tree_);
  }

  /// Of distinct elements, sorted by key.
  static Bag of(Pool& pool, std::span<const Entry> entries);
  /// These hand a counted reference over.
  static Bag adopt(Tree* tree) {
    Bag bag;
    bag.tree_ = tree;
    return bag;
  }
  Tree* release() { return std::exchange(tree_, nullptr); }

  bool is_empty() const { return tree_ == nullptr; }
  Tree* tree() const { return tree_; }
  std::uint64_t size() const { return is_empty() ? 0 : tree_->size; }
  std::uint32_t distinct() const { return is_empty() ? 0 : tree_->distinct; }
  std::uint64_t count(Node* element) const;
  bool equals(const Bag& other) const;

  /// Of a bag that is not empty.
  Node* first() const;
  /// Of a bag with two or more: two that are not empty, and as a rule about equally large.
  std::pair<Bag, Bag> halves(Pool& pool) const;
  /// The greatest bag that this one holds `times` times.
  Bag divided(Pool& pool, std::uint64_t times) const;

  /// These change in place what no other bag shares.
  void add(Pool& pool, Node* element);
  void add(Pool& pool, const Bag& other);
  /// What is removed must be there.
  void remove(Pool& pool, Node* element, std::uint64_t times);
  void remove(Pool& pool, const Bag& other, std::uint64_t times);

  /// Visits the entries in a range that count `times` or more, until the visitor answers true.
  template <typename Visit>
  bool any(KeyRange range, std::uint64_t times, const Visit& visit) const {
    return !is_empty() && any_in(tree_, range, times, visit);
  }

  template <typename Visit>
  void each(const Visit& visit) const {
    any({}, 1, [&](const Entry& entry) {
      visit(entry);
      return false;
    });
  }

 private:
  template <typename Visit>
  static bool any_in(const Tree* tree, KeyRange range, std::uint64_t times, const Visit& visit) {
    while (tree->may_repeat(times)) {
      if (tree->is_leaf) {
        for (const Entry& entry : tree->entries()) {
          if (entry.key > range.high) break;
          if (entry.key >= range.low && entry.count >= times && visit(entry)) return true;
        }
        break;
      }
      const auto& [keys, left, right] = tree->fork();
      if (range.high < keys.low || range.low > keys.high) break;
      // A change mostly follows a search, and reads both sides of each fork on the way.
      __builtin_prefetch(left);
      __builtin_prefetch(right);
      const Key middle = middle_of(keys);
      if (range.low < middle && range.high >= middle && any_in(left, range, times, visit)) return true;
      tree = range.high < middle ? left : right;
    }
    return false;
  }

  Tree* tree_ = nullptr;
};

}  // namespace valley::ac
