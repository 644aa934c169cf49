// Common subterms: finds the calls that a tree would otherwise evaluate twice.
#pragma once

#include "interp/compile/tree.hpp"

namespace valley {

/// Fills in `shared` of each node. Whether a subterm makes choices, and so must not be shared, is decided later.
void find_shared_subterms(const Program& program, std::uint32_t arity, Tree& tree);

}  // namespace valley
