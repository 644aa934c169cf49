// Whether the rules of a symbol give one result where they overlap, as far as their critical pairs tell.
//
// Narrowing in a theory simplifies with such rules, and must follow all others as choices. Between the two lie the
// rules whose pairs neither join nor come to different values. The solver first trusts them, since most are fine, and
// follows them as choices before it says that there are no more answers.
#pragma once

#include <cstdint>

#include "interp/rewrite/rulebook.hpp"

namespace valley::rewrite {

/// Whether the symbol's own rules are to be followed as choices from the start.
bool is_seen_to_choose(Rulebook& rules, SymbolId symbol);

/// Where simplifying with a symbol that is not seen to choose may still lose a result.
enum class Doubt : std::uint8_t {
  None,
  /// Only pairs below the root are not shown to join. They do not arise where the arguments are ground normal forms.
  OnUnknowns,
  Always,
};

Doubt doubt_about(Rulebook& rules, SymbolId symbol);

}  // namespace valley::rewrite
