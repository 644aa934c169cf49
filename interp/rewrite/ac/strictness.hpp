// Which arguments a function is sure to evaluate, whichever of its rules applies. A caller evaluates those at once, so
// that a loop that adds to a bag builds no chain of pending calls.
#pragma once

#include "interp/rewrite/ac/library.hpp"

namespace valley::ac {

/// Sets `strict` for the symbol and all that it reaches: the greatest fixed point.
void analyse_strictness(Library& library, SymbolId symbol);

}  // namespace valley::ac
