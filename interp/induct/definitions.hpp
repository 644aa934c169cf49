// The rules of one function, as equations that each hold by themselves.
//
// A literal, a repeated variable or a condition `s = t` becomes a test by `==`, which a proof can split on. An
// `otherwise` rule becomes one equation for each way in which all other rules surely fail: by a clash of constructors
// in their patterns, or in their conditions.
#pragma once

#include <vector>

#include "interp/induct/catalogue.hpp"

namespace valley::induct {

struct WrittenRule {
  Law law;
  bool otherwise = false;
};

/// Gives the operator its rules. `is_whole` tells whether `rules` are all that it has.
void define(SymbolId function, std::vector<WrittenRule> rules, bool is_whole, Catalogue& catalogue);

/// Gives a comparison, `div` or `mod` its rules, and adds the laws that hold of it on values.
void define_builtin(SymbolId function, Catalogue& catalogue);

}  // namespace valley::induct
