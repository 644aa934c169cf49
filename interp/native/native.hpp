// The machine with native code in place of its bytecode loop.
//
// A function is translated to x86-64 when it is first called, from the same Layout as the bytecode, and runs on the
// same stack, heap, trail and collector. Steps are counted alike, so even the order of answers is the same.
#pragma once

#include <memory>

#include "interp/machine/machine.hpp"

namespace valley {

/// Null where there is no native code: the build has no AsmJit, the processor is another, or the system refuses
/// executable memory.
std::unique_ptr<StreamingEvaluator> make_native_machine(const Program& program, const MachineSettings& settings = {});

}  // namespace valley
