// The limits of one statement, and what it has used of them.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <limits>

namespace valley {

enum class Limit : std::uint8_t {
  Time,
  Steps,
  Memory,
  Interrupt,
  /// A value was found to need itself, so that no amount of time would do.
  Loop,
};

/// Ends a statement. The engine that threw it can run the next one.
struct LimitReached : std::exception {
  explicit LimitReached(Limit reached) : limit(reached) {}
  const char* what() const noexcept override { return "a limit was reached"; }

  Limit limit;
};

struct Limits {
  double seconds = std::numeric_limits<double>::infinity();
  std::uint64_t steps = std::numeric_limits<std::uint64_t>::max();
  std::uint64_t memory = std::uint64_t{1} << 32U;
  /// Another thread or a signal handler may set it.
  const std::atomic<bool>* interrupt = nullptr;
};

struct Usage {
  std::uint64_t steps = 0;
  std::uint64_t choices = 0;
  std::uint64_t collections = 0;
  std::uint64_t peak_memory = 0;
};

class Budget {
 public:
  /// The clock starts now.
  explicit Budget(const Limits& limits = {}) : limits_(limits) {}

  /// Engines keep this up to date.
  Usage usage;

  /// Throws LimitReached if `usage`, the clock or `memory` in use is past its limit. It reads the clock, so
  /// engines call it every few thousand steps.
  void check(std::uint64_t memory);

  const Limits& limits() const { return limits_; }
  double seconds() const;
  /// Takes time off the clock: that spent waiting for the user between two answers.
  void refund(double seconds);

 private:
  Limits limits_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double refunded_ = 0;
};

}  // namespace valley
