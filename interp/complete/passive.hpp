// The inferences that wait their turn, lightest first.
//
// There are millions, so a critical pair is kept as the two places that overlap, and is computed again when its
// turn comes (Gaillourdet, Hillenbrand, Löchner and Spies, "The new Waldmeister loop at work", 2003). Only finitely
// many clauses have any one weight, so each gets its turn: the order is fair.
#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <map>
#include <unordered_map>

#include "interp/complete/clause.hpp"
#include "interp/complete/expansion.hpp"

namespace valley::prover {

/// What makes a clause wait longer.
struct Weights {
  std::uint32_t symbol = 7;
  std::uint32_t variable = 6;
  /// The larger side counts this many times, and the smaller once.
  std::uint32_t larger_side = 2;
  /// For each generation since the inputs.
  std::uint32_t depth = 2;
  /// The factor for both sides of a condition.
  std::uint32_t condition = 2;
  /// Whether a subterm that a side has had before counts as one symbol.
  bool shares_subterms = false;
};

std::uint32_t weigh(const Clause& clause, std::uint32_t depth, const Weights& weights);

class Passive {
 public:
  /// In `Overlap::from`: the entry is no overlap, but the fact `into` itself.
  static constexpr FactId kWhole = std::numeric_limits<FactId>::max();
  /// In `Overlap::from`: the entry is one result of an overlap modulo AC, which `into` numbers.
  static constexpr FactId kSolved = kWhole - 1;

  /// One of the many results of an overlap modulo AC. To find its unifier again is costly, so it keeps its clause.
  struct Solved {
    Overlap overlap;
    std::uint32_t number = 0;
    /// Simplified as far as it was when it was queued.
    Clause clause;
  };

  void push(std::uint32_t weight, Overlap entry);
  void push(std::uint32_t weight, Solved solved);
  /// The oldest of the lightest.
  Overlap pop();
  /// Of an entry that was popped.
  Solved take_solved(Overlap entry);
  /// Drops the heaviest until that many are left.
  void trim(std::size_t size);

  std::size_t size() const { return size_; }
  std::size_t bytes() const;

 private:
  std::map<std::uint32_t, std::deque<Overlap>> by_weight_;
  std::size_t size_ = 0;
  std::unordered_map<std::uint32_t, Solved> solved_;
  std::uint32_t next_solved_ = 0;
  std::size_t solved_cells_ = 0;
};

}  // namespace valley::prover
