#include "interp/compile/flow.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace valley {
namespace {

using Op = Instruction::Op;

constexpr std::uint32_t kNoSlot = ~std::uint32_t{0};

void thread_jumps(Procedure& procedure) {
  std::vector<Label> final_label(procedure.labels, kNoLabel);
  Label leads_to = kNoLabel;
  for (auto each = procedure.instructions.rbegin(); each != procedure.instructions.rend(); ++each) {
    if (each->op == Op::Mark) {
      if (leads_to == kNoLabel) leads_to = each->labels[0];
      final_label[each->labels[0]] = leads_to;
      continue;
    }
    for (Label& label : each->labels) label = final_label[label];
    leads_to = each->op == Op::Jump ? each->labels[0] : kNoLabel;
  }
}

void drop_unreachable(Procedure& procedure) {
  std::vector<std::uint32_t> uses(procedure.labels, 0);
  std::vector<Instruction> kept;
  kept.reserve(procedure.instructions.size());
  bool reached = true;
  for (Instruction& instruction : procedure.instructions) {
    if (instruction.op == Op::Mark) {
      const Label label = instruction.labels[0];
      if (!kept.empty() && kept.back().op == Op::Jump && kept.back().labels[0] == label) {
        kept.pop_back();
        --uses[label];
        reached = true;
      }
      if (uses[label] == 0) continue;
      reached = true;
    } else if (reached) {
      for (const Label label : instruction.labels) ++uses[label];
      reached = instruction.falls_through();
    } else {
      continue;
    }
    kept.push_back(std::move(instruction));
  }
  procedure.instructions = std::move(kept);
}

bool is_useless(const Instruction& instruction, const Registers& live) {
  const bool is_pure = instruction.op == Op::Move || instruction.op == Op::Construct || instruction.op == Op::Global ||
                       (instruction.op == Op::Arithmetic && instruction.urgency == Urgency::IfCheap);
  return is_pure && !std::ranges::binary_search(live, number_of(instruction.results[0]));
}

void add_to(Registers& registers, std::uint32_t number) {
  const auto place = std::ranges::lower_bound(registers, number);
  if (place == registers.end() || *place != number) registers.insert(place, number);
}

std::vector<Registers> find_live(const Procedure& procedure) {
  const std::vector<Instruction>& code = procedure.instructions;
  std::vector<Registers> live(code.size() + 1);
  std::vector<std::size_t> place_of(procedure.labels);
  Registers found;
  Registers united;
  for (std::size_t place = code.size(); place-- > 0;) {
    const Instruction& instruction = code[place];
    if (instruction.op == Op::Mark) place_of[instruction.labels[0]] = place;
    if (instruction.op == Op::Mark || is_useless(instruction, live[place + 1])) {
      live[place] = live[place + 1];
      continue;
    }
    found.clear();
    if (instruction.falls_through()) {
      std::ranges::copy_if(live[place + 1], std::back_inserter(found), [&](std::uint32_t number) {
        return std::ranges::count(instruction.results, register_operand(number)) == 0;
      });
    }
    for (const Label label : instruction.labels) {
      united.clear();
      std::ranges::set_union(found, live[place_of[label]], std::back_inserter(united));
      std::swap(found, united);
    }
    for (const Operand operand : instruction.operands) {
      if (is_register(operand)) add_to(found, number_of(operand));
    }
    live[place] = found;
  }
  return live;
}

}  // namespace

void simplify(Procedure& procedure) {
  thread_jumps(procedure);
  drop_unreachable(procedure);
  const std::vector<Registers> live = find_live(procedure);
  std::vector<Instruction> kept;
  kept.reserve(procedure.instructions.size());
  for (std::size_t place = 0; place < procedure.instructions.size(); ++place) {
    Instruction& instruction = procedure.instructions[place];
    if (!is_useless(instruction, live[place + 1])) kept.push_back(std::move(instruction));
  }
  procedure.instructions = std::move(kept);
}

// A register that is set in several branches is live with the same others after each, so its first slot serves all.
Flow allocate_slots(const Procedure& procedure) {
  Flow flow{find_live(procedure), std::vector(procedure.registers, kNoSlot)};
  for (std::uint32_t parameter = 0; parameter < procedure.arity; ++parameter) flow.slots[parameter] = parameter;
  std::vector<bool> taken;
  for (std::size_t place = 0; place < procedure.instructions.size(); ++place) {
    const Instruction& instruction = procedure.instructions[place];
    if (instruction.results.empty()) continue;
    taken.assign(taken.size(), false);
    const auto take = [&](std::uint32_t slot) {
      if (slot >= taken.size()) taken.resize(slot + 1, false);
      taken[slot] = true;
    };
    const auto is_taken = [&](std::uint32_t slot) { return slot < taken.size() && taken[slot]; };
    for (const std::uint32_t other : flow.live[place + 1]) {
      if (flow.slots[other] != kNoSlot) take(flow.slots[other]);
    }
    std::uint32_t lowest = 0;
    for (const Operand result : instruction.results) {
      std::uint32_t& slot = flow.slots[number_of(result)];
      if (slot != kNoSlot) continue;
      while (is_taken(lowest)) ++lowest;
      const bool copies = instruction.op == Op::Move && is_register(instruction.operands[0]);
      const std::uint32_t source = copies ? flow.slots[number_of(instruction.operands[0])] : lowest;
      slot = is_taken(source) ? lowest : source;
      take(slot);
    }
  }
  return flow;
}

}  // namespace valley
