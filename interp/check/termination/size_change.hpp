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

enum class Insight : std::uint8_t {
  /// Only subterms count.
  Structure,
  /// So do the tests on the way, and measures may be numbers.
  Values,
  /// So do the sizes of what the program's functions return.
  Sizes,
};

/// Gives the reason, which names the function of each measure if the recursion `is_mutual`.
std::optional<std::string> ends_by_size_change(Analysis& analysis, const std::vector<Call>& calls, Insight insight,
                                               bool is_mutual);

}  // namespace valley::check
