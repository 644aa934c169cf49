// Counts work, and looks at the limits now and then.
//
// Searches share out their effort by this count and never by the clock, so they go the same way on every run.
#pragma once

#include <cstdint>

#include "lang/program/budget.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::order {

class Meter {
 public:
  /// It keeps a copy of the budget, so that each thread can have a meter of its own.
  explicit Meter(const Budget& budget = Budget()) : budget_(budget) {}

  /// Throws LimitReached, or TooDeep: a recursion that ticks at each level is safe.
  void tick(std::uint64_t work = 1) {
    work_ += work;
    if (work_ >= next_poll_) [[unlikely]] {
      poll();
    }
  }

  void poll() {
    check_depth();
    if (work_ >= next_clock_) {
      next_clock_ = work_ + kBetweenClocks;
      budget_.check(0);
    }
    next_poll_ = work_ + kBetweenPolls;
  }

  /// Looks at the clock now.
  void check() { budget_.check(0); }
  std::uint64_t work() const { return work_; }

 private:
  static constexpr std::uint64_t kBetweenPolls = 256;
  static constexpr std::uint64_t kBetweenClocks = 1U << 14U;

  Budget budget_;
  std::uint64_t work_ = 0;
  std::uint64_t next_poll_ = 0;
  std::uint64_t next_clock_ = 0;
};

}  // namespace valley::order
