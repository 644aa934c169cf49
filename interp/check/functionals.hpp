// What function values can do that the rules of `apply` do not show.
#pragma once

#include "interp/check/system.hpp"

namespace valley::check {

/// These symbols and their callers. If a function value is among them, so is all that applies function values.
SymbolSet callers_through_apply(const System& system, SymbolSet symbols);

/// The functions that may be given a function from outside the rules, which they give the means to call them back.
SymbolSet open_to_callbacks(const System& system);

/// The functions in whose rules a function value may come to be compared, which is stuck.
SymbolSet comparing_functions(System& system);

}  // namespace valley::check
