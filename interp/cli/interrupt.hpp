// Ctrl-C. A signal handler can reach only what is global, so its flag is global.
#pragma once

#include <atomic>
#include <cstdint>

namespace valley::cli {

enum class SecondInterrupt : std::uint8_t {
  LikeTheFirst,
  /// If it comes within a second, or the first is still unanswered. This is the way out of a long file.
  EndsTheProcess,
};

/// From now on, Ctrl-C sets `interrupt_flag()`.
void catch_interrupts(SecondInterrupt second);

std::atomic<bool>& interrupt_flag();

}  // namespace valley::cli
