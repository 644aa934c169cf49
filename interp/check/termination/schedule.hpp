// The techniques for a Problem, in the order in which they are tried. After a success the parts start from the top.
#pragma once

#include <span>

#include "interp/check/termination/orientation.hpp"

namespace valley::check {

struct Technique {
  enum class Kind : std::uint8_t { SizeChange, Orientation, Loops, WholeSystem, Refinement };
  /// What it may cost on a small problem: milliseconds, tens of them, or more.
  enum class Cost : std::uint8_t { Low, Medium, High };

  Kind kind = Kind::Orientation;
  Cost cost = Cost::Low;
  Method method;
  /// Of a search for loops.
  std::size_t unfoldings = 0;
};

std::span<const Technique> schedule();

/// The monotone orderings by which rules are removed.
std::span<const Method> methods_for_rules();

}  // namespace valley::check
