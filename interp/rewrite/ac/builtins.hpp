// Arithmetic, comparisons, choice and function values, modulo C and AC.
#pragma once

#include <cstdint>

#include "interp/rewrite/ac/run.hpp"

namespace valley::ac {

/// The result of a built-in function, which may be pending. No node if the call is stuck, and then `is_undecided` says
/// whether an instance of it might not be.
Ref apply_builtin(Run& run, const Definition& callee, Ref* arguments, bool& is_undecided);

/// Arithmetic or a comparison, if both operands and the result are small. Otherwise no node.
Ref apply_to_small(Run& run, Builtin operation, Node* left, Node* right);

enum class Relation : std::uint8_t { Same, Less, Greater, Undecided };

/// Whether two terms rewrite to one. It evaluates them no further than their first difference, and gives Less or
/// Greater for any difference that holds for all values of the unknowns.
Relation relate_terms(Run& run, Ref& left, Ref& right);

}  // namespace valley::ac
