// Which operators terminate, and which take values to a value.
//
// `check` shows this of the program's symbols at any type, on three assumptions that a proof cannot make: function
// values are total, comparisons meet only what they can compare, and a `sort` holds nothing but what its operations
// build. So what it guarantees is taken back from each operator that rests on one of them in vain.
#pragma once

#include <cstddef>

#include "interp/check/guarantees.hpp"
#include "interp/induct/specialise.hpp"

namespace valley::induct {

/// Sets `terminates`, `is_total` and `cycle` of each operator. The symbols from `loaded_symbols` on are stand-ins.
void find_total_operators(Problem& problem, const check::Guarantees& guarantees, std::size_t loaded_symbols);

}  // namespace valley::induct
