// Specialisation on known function values.
//
// A call `foldl(closure(y), z, xs)` becomes `foldl'(y, z, xs)`, where foldl' is a copy of foldl that calls the
// closure's target directly. Besides the indirect call that saves, it lets the strictness analysis see what the
// target needs: so a fold runs in constant space. Only the outermost closure counts, which keeps the copies finite.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interp/compile/functions.hpp"

namespace valley {

/// Calls a specialised function, or a closure's target, at the root of the term where that can be done.
/// The arguments stay as they are, so they may belong to any store.
struct Call {
  SymbolId function;
  std::vector<Term> arguments;
};
Call specialise_root(Functions& functions, SymbolId function, std::span<const Term> arguments);

/// The same throughout a term of the compiler's store.
Term specialise(Functions& functions, Term term);

/// Makes `tree` that of the calls that are instances of `call`, whose variables become the parameters.
void restrict_tree(TermStore& terms, Tree& tree, Term call, std::uint32_t arity);

}  // namespace valley
