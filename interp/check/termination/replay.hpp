// A loop is a term that rewrites to one with an instance of it inside. Here a claimed one is checked step by step.
//
// The steps are those of the unravelled rules, which can do more than the program. So the replay allows no step within
// the variables that a test has put aside, no test that is copied or dropped half done, and no choice that is copied
// before it is made. An `otherwise` rule must be sure to apply, and arithmetic is computed.
#pragma once

#include <optional>
#include <vector>

#include "interp/check/stepper.hpp"
#include "interp/check/termination/trs.hpp"

namespace valley::check {

struct Move {
  Position position;
  /// The rule. It has no sides for a step of arithmetic, or of a comparison.
  Arrow rule;
};

struct Loop {
  /// From the start on, leaving out those in the midst of a test.
  std::vector<Term> terms;
  /// The instance of the start that is reached.
  Term again;
  /// Whether that is a term whose value a condition asks for.
  bool is_in_condition = false;
  /// Whether it is reached by choosing it for a variable that the left side does not bind.
  bool is_chosen = false;
  /// The rule of the first step.
  RuleId rule = 0;
};

std::optional<Loop> replay(System& system, Stepper& stepper, const Unravelling& unravelling, Term start,
                           std::span<const Move> moves);

/// Whether `term` is an instance of `general`, modulo C and AC, or holds one as a part of its sum.
bool repeats(System& system, Term general, Term term);

}  // namespace valley::check
