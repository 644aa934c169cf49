// The built-in operations on literals and constructors, as the search, the tests and the checker all take them.
#pragma once

#include <compare>

#include "interp/induct/theory.hpp"

namespace valley::induct {

/// Whether a built-in relation holds of two values in that order.
bool holds(Builtin relation, std::strong_ordering order);

/// The order of two terms that each start with a literal or a constructor, as far as those tell.
std::strong_ordering compare_heads(const Theory& theory, Term left, Term right);

/// The result of a built-in operation that the heads of its arguments decide, or else no term.
Term compute(Theory& theory, Term call);

}  // namespace valley::induct
