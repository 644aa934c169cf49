// A way to run compiled functions: the bytecode loop, or native code. A machine has one, and all else is the same.
#pragma once

#include <functional>
#include <memory>

#include "interp/machine/machine.hpp"
#include "interp/machine/state.hpp"

namespace valley {

class Tier {
 public:
  virtual ~Tier() = default;

  /// The last step of compiling.
  virtual Code translate(Layout layout, Entry entry) = 0;
  /// Runs until the machine halts or the search is exhausted. Throws LimitReached.
  virtual Next run(Next first) = 0;
};

/// A new tier gives code to the state's routines. It answers null if it cannot run here.
using TierFactory = std::function<std::unique_ptr<Tier>(State&)>;

/// Null if the tier is.
std::unique_ptr<StreamingEvaluator> make_machine(const Program& program, const MachineSettings& settings,
                                                 const TierFactory& make_tier);

/// Compiles the function if need be.
inline Code code_of(State& state, Entry entry) {
  if (const Code known = state.library.entries[entry]) return known;
  const Code code = state.tier->translate(state.library.lay_out(entry), entry);
  return state.library.entries[entry] = code;
}

}  // namespace valley
