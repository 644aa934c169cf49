// From a function's definitional tree to the intermediate representation.
#pragma once

#include "interp/compile/constants.hpp"
#include "interp/compile/functions.hpp"
#include "interp/compile/ir.hpp"

namespace valley {

Procedure lower(Functions& functions, Constants& constants, FunctionId id, Mode mode);

/// The code of a probe, which is asked before an `otherwise` rule is applied near unknowns. It gives true if each
/// plain rule has a test that fails whatever they stand for. A clash counts even after an undecided pattern.
Procedure lower_probe(Functions& functions, Constants& constants, const Function& probe, Mode mode);

/// Whether a Switch can fail on a constructor, and yet succeed for some value of the unknowns below it.
bool has_reducible_patterns(const Program& program, const Node& node);

}  // namespace valley
