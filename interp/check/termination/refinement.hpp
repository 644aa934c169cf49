// Replacing pairs by more specific ones, so that the graph has fewer edges and orders have more to hold on to (Giesl,
// Thiemann, Schneider-Kamp and Falke, "Mechanizing and improving dependency pairs", 2006).
#pragma once

#include <optional>
#include <string_view>

#include "interp/check/termination/pairs.hpp"

namespace valley::check {

enum class Refinement : std::uint8_t {
  /// Each left side is instantiated by each right side that can come before it.
  Instantiation,
  /// Each right side is instantiated by each left side that can come after it.
  ForwardInstantiation,
  /// Each right side that must be rewritten before another pair applies is narrowed in every way.
  Narrowing,
};

/// The components of the refined problem. Nothing if that changes no pair, or makes more than `most_pairs`. The rules
/// must be plain.
std::optional<std::vector<Problem>> refine(System& system, const Problem& problem, Refinement refinement,
                                           std::size_t most_pairs);

/// Numbers the variables of both terms in order of first appearance.
void renumber(TermStore& terms, Term& first, Term& second);

}  // namespace valley::check
