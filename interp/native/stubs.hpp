#pragma once

#include "interp/native/writer.hpp"

namespace valley {

/// Fills in `services.stubs`, and gives code to the routines of its state.
void write_stubs(asmjit::JitRuntime& runtime, Services& services);

}  // namespace valley
