// The machine's memory: one reservation of addresses, of which only the pages in use cost anything.
//
//   choices | trail | saved | stack | old | old | survivors | nursery | survivors
//
// Each part is larger than the memory limit. So neither a call nor an allocation checks for room: they run past
// the nursery's nominal end until the next poll collects. Of each pair of spaces one is empty, for copying into.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "interp/compile/word.hpp"

namespace valley {

/// A stretch of the reservation that is filled from its start.
struct Space {
  Word* start = nullptr;
  Word* top = nullptr;

  std::size_t bytes() const { return static_cast<std::size_t>(top - start) * sizeof(Word); }
  /// Empties it, and gives all but its first pages back to the system.
  void clear();
};

class Heap {
 public:
  static constexpr std::size_t kNurseryBytes = std::size_t{512} << 10U;

  Heap() = default;
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  ~Heap();

  /// Empties every space, and makes sure of room for `limit` bytes, or for as many as the system allows.
  void reset(std::uint64_t limit);

  std::uint64_t limit() const { return limit_; }
  /// Throws LimitReached, or bad_alloc if it is the system that allows no more.
  [[noreturn]] void run_out() const;
  /// The size of each space's part of the reservation.
  std::size_t stride() const { return stride_; }
  /// The young spaces lie above all others.
  const Word& young_start() const { return young_start_; }
  bool is_young(Word value) const { return value - young_start_ < 3 * stride_; }

  /// Writes to a node that may be older than the value.
  void write(Word* slot, Word value) {
    *slot = value;
    if (!is_young(reinterpret_cast<Word>(slot)) && !is_immediate(value) && is_young(value)) remembered.push_back(slot);
  }

  /// Their tops are the highest that a poll has seen.
  Space choices;
  Space trail;
  Space saved;
  Space stack;
  Space nursery;
  /// The first of each pair is in use.
  std::array<Space, 2> old;
  std::array<Space, 2> survivors;
  /// The words outside the young spaces that may point into them.
  std::vector<Word*> remembered;
  /// The size of the old space that calls for a major collection.
  std::size_t old_allowance = 0;

 private:
  void reserve(std::uint64_t limit);
  void release();

  void* reservation_ = nullptr;
  std::size_t stride_ = 0;
  Word young_start_ = 0;
  std::uint64_t limit_ = 0;
  std::uint64_t requested_ = 0;
  std::uint64_t granted_ = 0;
};

}  // namespace valley
