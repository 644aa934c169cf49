// Arithmetic on unary numbers. A number that has been computed is one word, so two kinds of recursion, which would go
// through it a successor at a time, can be done at once. Both are told by the rules alone, and are skipped for an
// argument that is not yet a whole number. So nothing is evaluated that would not have been.
#pragma once

#include <array>
#include <optional>

#include "interp/compile/constants.hpp"
#include "interp/compile/functions.hpp"

namespace valley {

/// Whether the function rewrites any two numbers to their sum.
bool is_addition(const Functions& functions, const Constants& constants, SymbolId id);

/// A rule such as `less(s(x), s(y)) -> less(x, y)`, which is all that applies until one of two numbers is zero.
struct Countdown {
  NodeId leaf;
  /// The variables for the two predecessors.
  std::array<Term, 2> rests;
};
std::optional<Countdown> find_countdown(const Functions& functions, const Constants& constants, SymbolId id,
                                        const Tree& tree);

}  // namespace valley
