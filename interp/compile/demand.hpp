// Strictness analysis (Mycroft 1980): which terms are sure to be evaluated.
//
// A term that is sure to be evaluated can be evaluated at once, without a thunk. A stuck call counts as needing
// everything, because its arguments are part of the normal form.
#pragma once

#include <span>

#include "interp/compile/functions.hpp"

namespace valley {

inline constexpr Mask kEverything = ~Mask{0};

/// Which of `targets` are needed from `node` on, where `on_failure` are needed if no rule below it applies.
Mask demand(Functions& functions, const Tree& tree, NodeId node, std::span<const Term> targets, Mask on_failure);

/// Which parameters the function needs, by what is known so far of those that it calls.
Mask demand_on_parameters(Functions& functions, const Function& function);

}  // namespace valley
