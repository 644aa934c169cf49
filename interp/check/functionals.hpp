// What function values can do that the rules of `apply` do not show.
#pragma once

#include "interp/check/system.hpp"

namespace valley::check {

/// These symbols and their callers. If a function value is among them, so is all that applies function values.
SymbolSet callers_through_apply(const System& system, SymbolSet symbols);

/// The symbols of the whole source by which a function can be given itself, such as `d` in `data D = d(D -> Int)`. A
/// lambda can then loop with no recursion at all.
SymbolSet self_applying(const System& system);

/// The functions that may be given a function from outside the rules, which they give the means to call them back.
SymbolSet open_to_callbacks(const System& system);

/// The symbols that may have several values, given those that do by their own rules. If the source can make a function
/// value that chooses, even in a statement, they include all that applies function values.
SymbolSet ambiguous_through_apply(const System& system, SymbolSet ambiguous);

/// The functions in whose rules a function value may come to be compared, which is stuck.
SymbolSet comparing_functions(System& system);

}  // namespace valley::check
