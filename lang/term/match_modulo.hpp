// Matching modulo C and AC, on canonical terms.
//
// A pattern can match in many ways, so the matchers are handed to a visitor, each once, until it answers true. As in
// syntactic matching, the subject's variables are constants, and may share their numbers with the pattern's.
#pragma once

#include "lang/term/function_ref.hpp"
#include "lang/term/modulo.hpp"

namespace valley {

/// Visits each extension of `matcher` that takes `pattern` to `subject`. True if the visitor accepted one, which is
/// then left in `matcher`. Otherwise `matcher` is as it was. The visitor may match further with the same `matcher`.
bool each_match(const Modulo& modulo, Term pattern, Term subject, Substitution& matcher, FunctionRef<bool()> visit);

/// The first of them.
bool match(const Modulo& modulo, Term pattern, Term subject, Substitution& matcher);

/// Matching with extension, as rewriting needs it: a pattern that is a sum may also match a part of a sum. The visitor
/// gets the sum of the summands left over, or no term if there are none. Variables take as much as they can first.
bool each_extended_match(const Modulo& modulo, Term pattern, Term subject, Substitution& matcher,
                         FunctionRef<bool(Term rest)> visit);

}  // namespace valley
