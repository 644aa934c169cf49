// The size-change principle (Lee, Jones and Ben-Amram, 2001), on structure and on numbers.
//
// Each function has some measures: the structure of an argument, or a number such as `hi - lo`. Each call gets a graph
// of which measure after it is at most, or below, which one before it. A number counts as lower only where a test
// bounds it from below. No chain is endless if each cycle of calls, when repeated, lowers some measure again and again.
#pragma once

#include <optional>
#include <string>

#include "interp/check/termination/calls.hpp"

namespace valley::check {

/// With `by_values`, tests on the way are taken into account, and measures may be numbers. Gives the reason, which
/// names the function of each measure if the recursion `is_mutual`.
std::optional<std::string> ends_by_size_change(Analysis& analysis, const std::vector<Call>& calls, bool by_values,
                                               bool is_mutual);

}  // namespace valley::check
