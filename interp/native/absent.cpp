// Built in place of the rest where AsmJit is missing, or the processor is no x86-64.

#include "interp/native/native.hpp"

namespace valley {

std::unique_ptr<StreamingEvaluator> make_native_machine(const Program& /*program*/,
                                                        const MachineSettings& /*settings*/) {
  return nullptr;
}

}  // namespace valley
