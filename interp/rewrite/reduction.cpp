#include "interp/rewrite/reduction.hpp"

#include <algorithm>
#include <utility>

namespace valley::rewrite {
namespace {

constexpr std::size_t kShortestSlice = 4096;
constexpr std::int64_t kStressedSlice = 3;
constexpr std::size_t kLargestStressedHeap = 50'000;
/// Starting again from the root costs as much as the recursion was deep, so a slice grows with that depth.
constexpr std::size_t kStackBytesPerTick = 32;
constexpr std::uint64_t kStepsPerCheck = 1024;

std::uintptr_t stack_position() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

}  // namespace

void Reduction::start_slice(const Frontier& frontier) {
  if ((stress_ && graph.bytes() < kLargestStressedHeap) || graph.is_crowded()) {
    std::vector<Node*> roots;
    for (auto& constant : constants) roots.push_back(constant.second = follow(constant.second));
    graph.collect(frontier.branches, std::move(roots));
    ++budget.usage.collections;
  }
  stack_base_ = stack_position();
  reserve(0);
  slice_ = static_cast<std::int64_t>(std::max(kShortestSlice, std::exchange(stack_at_pause_, 0) / kStackBytesPerTick));
  if (stress_) slice_ = kStressedSlice;
  steps_before_slice_ = budget.usage.steps;
  loops = false;
  ++epoch;
}

Status Reduction::pause() {
  stack_at_pause_ = stack_in_use();
  deepest_stack_ = std::max(deepest_stack_, stack_at_pause_);
  // Comparing cyclic values takes no step, but a limit on steps must still end it.
  if (budget.usage.steps == steps_before_slice_) count_step();
  return Status::Paused;
}

Status Reduction::pause_in_loop() {
  loops = true;
  return pause();
}

Status Reduction::request(Fork wanted) {
  fork = std::move(wanted);
  return Status::Forks;
}

void Reduction::count_step() {
  tick();
  if (++budget.usage.steps % kStepsPerCheck == 0 || budget.usage.steps > budget.limits().steps) reserve(0);
}

void Reduction::reserve(std::size_t bytes) {
  deepest_stack_ = std::max(deepest_stack_, stack_in_use());
  budget.check(graph.bytes() + deepest_stack_ + results.bytes() + bytes);
}

std::size_t Reduction::stack_in_use() const { return stack_base_ - std::min(stack_base_, stack_position()); }

}  // namespace valley::rewrite
