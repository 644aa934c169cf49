// Addition and multiplication of unary numbers, as AC symbols.
//
// Their critical pairs join only by induction. But if each rule is an identity of polynomials, and each call on
// numerals can be rewritten, then every normal form of a ground term is the numeral for its one value.
#pragma once

#include "interp/rewrite/rulebook.hpp"

namespace valley::rewrite {

/// True only if that holds of the symbol, and of all that its rules use.
bool is_peano_arithmetic(Rulebook& rules, SymbolId symbol);

}  // namespace valley::rewrite
