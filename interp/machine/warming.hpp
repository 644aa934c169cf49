// Bytecode for a short run, and native code for a long one.
//
// Native code takes longer to write, so it pays only after some thousands of steps for each function. A run begins as
// bytecode. Once it has taken that many, the statement starts again on the faster engine, which then runs all later
// ones. That repeats a few milliseconds at most, and no frame ever has to pass from one kind of code to the other.
#pragma once

#include <functional>
#include <memory>

#include "interp/machine/streaming.hpp"

namespace valley {

/// `faster` is asked at most once. It may answer null, and else its engine must outlive this one.
std::unique_ptr<StreamingEvaluator> make_warming_machine(const Program& program,
                                                         std::function<StreamingEvaluator*()> faster);

}  // namespace valley
