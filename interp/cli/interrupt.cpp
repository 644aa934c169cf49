#include "interp/cli/interrupt.hpp"

#include <chrono>
#include <csignal>

namespace valley::cli {
namespace {

using Clock = std::chrono::steady_clock;

std::atomic<bool> interrupted = false;
std::atomic<Clock::time_point> quiet_from = Clock::time_point::min();

void note_interrupt(int /*signal*/) { interrupted = true; }

void note_interrupt_or_end(int signal) {
  const Clock::time_point now = Clock::now();
  if (interrupted.exchange(true) || now < quiet_from.exchange(now + std::chrono::seconds(1))) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

}  // namespace

void catch_interrupts(SecondInterrupt second) {
  struct sigaction action {};
  action.sa_handler = second == SecondInterrupt::EndsTheProcess ? note_interrupt_or_end : note_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

std::atomic<bool>& interrupt_flag() { return interrupted; }

}  // namespace valley::cli
