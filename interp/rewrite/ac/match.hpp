// Running the instructions of a plan (plan.hpp).
#pragma once

#include "interp/rewrite/ac/otherwise.hpp"
#include "interp/rewrite/ac/parallel.hpp"
#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// Whether the rule applies. If so, its variables are in their registers. If not, `is_undecided` is set unless it is
/// sure that the rule applies to no instance either.
bool matches(Run& run, const Plan& plan, Ref* registers, bool& is_undecided);

inline const Plan* first_matching(Run& run, const std::vector<Plan>& plans, Ref* registers, bool& is_undecided) {
  for (const Plan& plan : plans) {
    if (matches(run, plan, registers, is_undecided)) return &plan;
  }
  return nullptr;
}

/// The `otherwise` rule that applies to a call on which all ordinary ones have failed, if any.
inline const Plan* fall_back(Run& run, const Definition& callee, Ref* registers, bool& is_undecided) {
  if (callee.otherwise.empty()) return nullptr;
  is_undecided = is_undecided && !is_left_to_otherwise(run, callee, registers);
  return is_undecided ? nullptr : first_matching(run, callee.otherwise, registers, is_undecided);
}

/// The rule that applies to a call, if any.
inline const Plan* select_rule(Run& run, const Definition& callee, Frame& frame, bool& is_undecided) {
  const Plan* plan = callee.is_parallel ? select_in_parallel(run, callee, frame, is_undecided)
                                        : first_matching(run, callee.ordinary, frame.slots(), is_undecided);
  return plan != nullptr ? plan : fall_back(run, callee, frame.slots(), is_undecided);
}

}  // namespace valley::ac
