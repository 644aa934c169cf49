// One evaluation modulo C and AC: what it is run with, and its clock.
#pragma once

#include <cstdint>
#include <limits>
#include <unordered_map>
#include <vector>

#include "interp/rewrite/ac/choices.hpp"
#include "interp/rewrite/ac/library.hpp"
#include "interp/rewrite/reduction.hpp"

namespace valley::ac {

struct OpenCall;

/// Thrown when the clock reaches the deadline of a Turn.
struct OutOfTurn {};

/// Work that has a share of the time: a branch of a search, or a try at another rule of a call (parallel.hpp).
struct Turn {
  static constexpr std::uint64_t kEndless = std::numeric_limits<std::uint64_t>::max();
  static constexpr std::uint64_t kFirstInterval = 4096;

  std::uint64_t deadline = kEndless;
  bool is_try = false;
  /// The innermost call that waits for one rule while another might do.
  OpenCall* open_calls = nullptr;
  /// When their other rules are tried next, and how long the wait before that was.
  std::uint64_t next_try = 0;
  std::uint64_t interval = kFirstInterval;
};

class Run {
 public:
  Run(Library& plans, const rewrite::Setting& given, std::uint32_t variables);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  Library& library;
  Pool& pool;
  const rewrite::Setting& setting;
  Budget& budget;
  /// Each step changes the graph, and no shortcut is taken. See stepwise.hpp.
  const bool is_stepwise;
  /// The number for the next new unknown.
  std::uint32_t unknowns;

  std::unordered_map<SymbolId, Ref> globals;
  Choices choices;
  Turn turn;
  /// For a trace: the term, and then the conditions that are being tested on the way to the present step.
  std::vector<Ref> focus;

  /// Work that takes time, but is no step.
  void tick() {
    if (++clock_ >= next_poll_) poll();
  }
  void count_step() {
    ++budget.usage.steps;
    tick();
  }
  std::uint64_t clock() const { return clock_; }
  /// Makes the next tick look at the turn again.
  void poll_soon() { next_poll_ = clock_; }
  /// Checks the limits as if `bytes` more were in use.
  void reserve(std::uint64_t bytes) const;

  /// Whether what is under way may be given up while the evaluation goes on. Pending nodes must then stay whole.
  bool may_unwind() const { return turn.open_calls != nullptr || turn.is_try; }
  /// False for the left alternative.
  bool choose();

 private:
  void poll();

  std::uint64_t clock_ = 0;
  std::uint64_t next_poll_ = 0;
  std::uintptr_t stack_base_;
};

}  // namespace valley::ac
