// Frames: what the bytecode and native code have in common.
//
// The stack grows upwards. A frame is a function's slots, and while it waits for a call it ends in the address of
// a Site, which tells the size of the frame, its live slots and where to go on. The callee's frame starts right
// after, with the arguments in its first slots.
//
// Code holds only the common case of an instruction. For the rest it hands an Operation to the machine, which is the
// one definition of what the instruction means.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "interp/compile/flow.hpp"
#include "interp/compile/ir.hpp"

namespace valley {

/// Where a function's code for one mode is found.
using Entry = std::uint32_t;
constexpr Entry entry_of(FunctionId function, Mode mode) { return function << 2U | static_cast<Entry>(mode); }
constexpr FunctionId function_of(Entry entry) { return entry >> 2U; }
constexpr Mode mode_of(Entry entry) { return static_cast<Mode>(entry & 3U); }

/// The address of an instruction, in either kind of code.
using Code = const Word*;

/// A point at which a frame waits for a value.
struct Site {
  /// Where native code returns to. It takes the value, and goes on at `resume`.
  Code on_return = nullptr;
  Code resume = nullptr;
  /// In words, with the address of this site as the last.
  std::uint32_t size = 1;
  /// The slot that receives the value.
  std::uint32_t result = 0;
  Mode mode = Mode::Evaluate;
  std::span<const std::uint32_t> live;
  /// In a race: the site that receives `true` when the frame gives up waiting.
  const Site* postponed = nullptr;
};

struct Operation {
  /// These receive the value of the first operand, or of the second, and start the instruction again.
  std::array<Site, 2> again;
  /// Receives the result and goes on.
  Site done;
  /// Starts the instruction again, and receives nothing.
  Site retry;
  Site postponed;

  Instruction instruction;
  /// The code at each of its labels.
  std::vector<Code> targets;
  std::vector<std::uint32_t> live_before;
  std::vector<std::uint32_t> live_after;

  /// Tells it where its instruction starts and ends, and where labels lead.
  void link(Code start, Code end, const std::function<Code(Label)>& address_of);
};

/// A Procedure whose registers have become slots.
class Layout {
 public:
  /// Operations go into `operations`, which must last as long as the code.
  Layout(Procedure procedure, std::deque<Operation>& operations);

  std::uint32_t arity() const { return procedure_.arity; }
  std::uint32_t labels() const { return procedure_.labels; }
  const std::vector<Instruction>& instructions() const { return procedure_.instructions; }

  /// Makes one for the instruction at `place`.
  Operation& operation(std::size_t place);

 private:
  std::vector<std::uint32_t> live_slots(std::size_t place, std::span<const Operand> except) const;

  Procedure procedure_;
  Flow flow_;
  std::deque<Operation>& operations_;
};

}  // namespace valley
