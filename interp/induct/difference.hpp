// What it means that two normal forms are not the same term.
//
// It may mean nothing. A large numeral has two forms, two closures may be one function, and two copies of an `if` are
// different symbols.
#pragma once

#include <cstdint>

#include "lang/program/program.hpp"

namespace valley::induct {

/// From the least sure to the most.
enum class Difference : std::uint8_t {
  None,
  Unsure,
  /// One has a stuck call where the other differs.
  Stuck,
  /// They have different constructors, which equations or overlapping rules may be meant to make equal.
  Clash,
  /// They have different literals or free constructors of a `data` type, and only such constructors above those.
  Values,
};

/// `terms` holds both. Throws TooDeep.
Difference difference_of(const Program& program, Term left, Term right, TermStore& terms);

/// Whether each holds a function value, an `if` or a `let`.
bool may_differ_in_name_only(const Signature& signature, Term left, Term right);

}  // namespace valley::induct
