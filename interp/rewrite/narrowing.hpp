// Narrowing on terms, as two inference rules on an equation (Dershowitz and Plaisted, "Rewriting", section 10).
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "interp/rewrite/position.hpp"
#include "lang/program/program.hpp"
#include "lang/term/substitution.hpp"

namespace valley {

/// What is left to solve after an inference. The unifier is applied to `goals` already.
struct Narrowed {
  Substitution unifier;
  /// The conditions of the rule, then the equation.
  std::vector<Condition> goals;
  /// The number of the first variable that it does not use, or 0 if it brings in none.
  std::uint32_t unused = 0;
};

/// Unifies the subterm at `position` with the rule's left side, and rewrites it. The position starts with the side of
/// the equation, 0 or 1. The rule's variables are renamed to start at `unused`.
std::optional<Narrowed> narrow(TermStore& terms, const Condition& equation, const Position& position, const Rule& rule,
                               std::uint32_t unused);

/// Unifies the two sides.
std::optional<Narrowed> reflect(const Condition& equation);

}  // namespace valley
