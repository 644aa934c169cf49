// The lazy rewriting and narrowing machine, as the rest of Valley sees it.
#pragma once

#include <functional>
#include <memory>

#include "interp/machine/streaming.hpp"

namespace valley {

struct MachineSettings {
  /// Collects at every point where a collection can happen. For tests.
  bool stress_collector = false;
  /// Called once, at the poll where the steps so far would have paid for native code. It may throw, to end the run.
  std::function<void()> on_warm;
};

/// Functions are compiled when first called, and their code serves the statements that follow.
std::unique_ptr<StreamingEvaluator> make_machine(const Program& program, const MachineSettings& settings = {});

}  // namespace valley
