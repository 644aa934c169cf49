// Control and data flow within a Procedure. Jumps go forward only, so one pass in either direction is enough.
#pragma once

#include <cstdint>
#include <vector>

#include "interp/compile/ir.hpp"

namespace valley {

/// Register numbers, in ascending order.
using Registers = std::vector<std::uint32_t>;

struct Flow {
  /// For each instruction, the registers that are read from there on. One more entry stands for the end.
  std::vector<Registers> live;
  /// For each register, its place in the frame.
  std::vector<std::uint32_t> slots;
};

/// Shortens chains of jumps, and drops the instructions that are never reached or whose results are never read.
void simplify(Procedure& procedure);

/// Finds the live registers, and packs them into the lowest slots, which keeps the frames of deep calls small.
Flow allocate_slots(const Procedure& procedure);

}  // namespace valley
