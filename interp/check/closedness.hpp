// Confluence without termination, from the shape in which critical pairs close (Huet, 1980).
//
// With `s` the result of the inner step and `t` that of the outer, a pair is
//
//   strongly closed      if  s ->* . <-= t  and  s ->= . <-* t,  where ->= is one step or none;
//   parallel closed      if  steps at disjoint positions take s to t;
//   development closed   if  steps at positions that may nest take s to t (van Oostrom, 1997).
//
// The first is enough for linear rules, and the others for left-linear ones. For the last two, a pair at the root may
// meet a reduct of t in place of t (Toyama, 1988). The rules must have no conditions.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "interp/check/analysis.hpp"

namespace valley::check {

/// The name of a criterion that the rules meet, with `overlaps` all their overlaps that are not trivial.
std::optional<std::string_view> closedness_of(Analysis& analysis, std::span<const RuleId> rules,
                                              std::span<const Overlap* const> overlaps);

}  // namespace valley::check
