// A stack in a Space of the heap's reservation. Unlike a vector it never checks for room, never moves, and does not
// clear what it hands out: a search pushes and pops tens of millions of items a second.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "interp/machine/heap.hpp"

namespace valley {

template <typename Item>
struct Pile {
  Pile() = default;
  explicit Pile(const Space& space) : start(reinterpret_cast<Item*>(space.start)), top(start) {}

  Item* start = nullptr;
  Item* top = nullptr;

  bool empty() const { return top == start; }
  std::size_t size() const { return static_cast<std::size_t>(top - start); }
  std::size_t bytes() const { return size() * sizeof(Item); }
  Item& operator[](std::size_t place) const { return start[place]; }
  std::span<Item> from(Item* first) const { return {first, top}; }

  /// Lets the space know how much of it was used, so that it can give that back.
  void note_extent(Space& space) const { space.top = std::max(space.top, reinterpret_cast<Word*>(top)); }
};

}  // namespace valley
