#include "interp/rewrite/ac/run.hpp"

#include <algorithm>

#include "interp/rewrite/ac/parallel.hpp"

namespace valley::ac {

Run::Run(Library& plans, const rewrite::Setting& given, std::uint32_t variables)
    : library(plans),
      pool(plans.pool),
      setting(given),
      budget(given.budget),
      is_stepwise(given.machine == nullptr || given.tracer),
      unknowns(variables),
      stack_base_(reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0))) {}

/// Every cycle passes through a constant that forwards to its value.
Run::~Run() {
  for (const auto& [symbol, node] : globals) {
    if (node->is(Node::Kind::Forward)) forward(node.get(), library.truth(false));
  }
}

void Run::reserve(std::uint64_t bytes) const {
  const auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  budget.check(bytes + pool.bytes() + setting.results.bytes() + (std::max(stack_base_, here) - here));
}

void Run::poll() {
  constexpr std::uint64_t kTicksPerPoll = 1024;
  reserve(0);
  if (clock_ >= turn.deadline) throw OutOfTurn();
  const std::uint64_t steps_left = budget.limits().steps - budget.usage.steps;
  next_poll_ = std::min(clock_ + std::min(kTicksPerPoll, steps_left) + 1, turn.deadline);
  if (turn.open_calls != nullptr && clock_ >= turn.next_try) try_other_rules(*this);
}

bool Run::choose() {
  ++budget.usage.choices;
  if (choices.made == 0 && choices.allowance != Turn::kEndless && !turn.is_try) {
    turn.deadline = clock_ + choices.allowance;
  }
  if (choices.made == choices.script.size()) {
    if (choices.made >= choices.most) throw OutOfTurn();
    choices.script.push_back(false);
  }
  return choices.script[choices.made++];
}

}  // namespace valley::ac
