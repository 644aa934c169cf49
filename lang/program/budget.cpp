#include "lang/program/budget.hpp"

#include <algorithm>

namespace valley {

void Budget::check(std::uint64_t memory) {
  usage.peak_memory = std::max(usage.peak_memory, memory);
  if (limits_.interrupt != nullptr && limits_.interrupt->load()) throw LimitReached(Limit::Interrupt);
  if (usage.steps > limits_.steps) throw LimitReached(Limit::Steps);
  if (memory > limits_.memory) throw LimitReached(Limit::Memory);
  if (seconds() > limits_.seconds) throw LimitReached(Limit::Time);
}

double Budget::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count() - refunded_;
}

void Budget::refund(double seconds) { refunded_ += seconds; }

}  // namespace valley
