#include "interp/compile/layout.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "interp/compile/too_large.hpp"

namespace valley {
namespace {

/// It receives into the slot of `receivers[which]`, if there is one.
Site make_site(std::span<const std::uint32_t> live, Mode mode, std::span<const Operand> receivers, std::size_t which) {
  const std::uint32_t size = live.empty() ? 1 : std::ranges::max(live) + 2;
  if (size > kMostFields - 3) throw TooLargeToCompile("a rule has more variables than the machine allows");
  const bool receives = which < receivers.size() && is_register(receivers[which]);
  return {.size = size, .result = receives ? number_of(receivers[which]) : size - 1, .mode = mode, .live = live};
}

}  // namespace

void Operation::link(Code start, Code end, const std::function<Code(Label)>& address_of) {
  std::ranges::transform(instruction.labels, std::back_inserter(targets), address_of);
  again[0].resume = again[1].resume = retry.resume = start;
  done.resume = end;
  if (again[0].postponed != nullptr) postponed.resume = targets[instruction.shapes.size()];
}

Layout::Layout(Procedure procedure, std::deque<Operation>& operations)
    : procedure_(std::move(procedure)), operations_(operations) {
  simplify(procedure_);
  flow_ = allocate_slots(procedure_);
  const auto move_into_frame = [&](Operand& operand) {
    if (is_register(operand)) operand = register_operand(flow_.slots[number_of(operand)]);
  };
  for (Instruction& instruction : procedure_.instructions) {
    std::ranges::for_each(instruction.operands, move_into_frame);
    std::ranges::for_each(instruction.results, move_into_frame);
  }
}

std::vector<std::uint32_t> Layout::live_slots(std::size_t place, std::span<const Operand> except) const {
  std::vector<std::uint32_t> slots;
  slots.reserve(flow_.live[place].size());
  for (const std::uint32_t live : flow_.live[place]) {
    if (std::ranges::count(except, register_operand(flow_.slots[live])) == 0) slots.push_back(flow_.slots[live]);
  }
  return slots;
}

Operation& Layout::operation(std::size_t place) {
  const Instruction& in = procedure_.instructions[place];
  Operation& made = operations_.emplace_back();
  made.instruction = in;
  made.live_before = live_slots(place, {});
  if (in.falls_through()) made.live_after = live_slots(place + 1, in.results);
  made.again = {make_site(made.live_before, in.mode, in.operands, 0),
                make_site(made.live_before, in.mode, in.operands, 1)};
  made.retry = make_site(made.live_before, in.mode, {}, 0);
  made.done = make_site(made.live_after, in.mode, in.results, 0);
  if (in.races()) {
    made.postponed = made.again[1];
    made.again[0].postponed = &made.postponed;
  }
  return made;
}

}  // namespace valley
