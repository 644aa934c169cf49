// The built-in operations on literals and constructors, as the search, the tests and the checker all take them.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "interp/induct/theory.hpp"

namespace valley::induct {

/// Whether it is an integer of at most 31 bits. Tests are mostly on those, where GMP would take all the time.
bool is_short(Term term);
std::int64_t short_value(Term integer);
/// An arithmetic operation on two of them. Nothing for a division by zero.
std::optional<std::int64_t> calculate_short(Builtin operation, std::int64_t left, std::int64_t right);

/// The order of two terms that each start with a literal or a constructor, as far as those tell.
std::strong_ordering compare_heads(const Theory& theory, Term left, Term right);

/// The result of a built-in operation that the heads of its arguments decide, or else no term.
Term compute(Theory& theory, Term call);

}  // namespace valley::induct
