// The work done so far. The search shares out work and not time, so that it takes the same course on every run.
#pragma once

#include <algorithm>
#include <cstdint>

#include "lang/program/budget.hpp"
#include "lang/term/term.hpp"

namespace valley::induct {

class Meter {
 public:
  /// `terms` is where the memory goes.
  Meter(Budget& budget, const TermStore& terms) : budget_(budget), terms_(terms) {}

  /// A unit is about one look into a hash table. Throws LimitReached.
  void charge(std::uint64_t units = 1) {
    work_ += units;
    if (work_ - polled_ >= kUnitsPerPoll) poll();
  }

  /// Looks at the limits now.
  void poll() {
    budget_.usage.steps += (work_ - polled_) / kUnitsPerStep;
    polled_ = work_;
    // The tables that are keyed by terms take about as much again, twice over.
    budget_.check(3 * terms_.bytes() + held_);
  }

  /// The same, but it leaves the limits to the next charge.
  void note(std::uint64_t units) { work_ += units; }

  /// Counts memory that is kept to the end, apart from the terms.
  void hold(std::uint64_t bytes) { held_ += bytes; }

  std::uint64_t work() const { return work_; }
  std::uint64_t most_bytes() const { return budget_.limits().memory; }
  /// So much more passes the limit on steps.
  std::uint64_t work_left() const {
    const std::uint64_t limit = std::min(budget_.limits().steps, UINT64_MAX / kUnitsPerStep - 1);
    return (limit - std::min(limit, budget_.usage.steps) + 1) * kUnitsPerStep;
  }

 private:
  static constexpr std::uint64_t kUnitsPerPoll = 4096;
  static constexpr std::uint64_t kUnitsPerStep = 64;

  Budget& budget_;
  const TermStore& terms_;
  std::uint64_t work_ = 0;
  std::uint64_t polled_ = 0;
  std::uint64_t held_ = 0;
};

}  // namespace valley::induct
