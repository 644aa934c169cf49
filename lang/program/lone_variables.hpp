// Variables are not declared, so a misspelt name is a new variable, and is no error where one may be solved for.
#pragma once

#include "lang/program/clause.hpp"
#include "lang/program/context.hpp"

namespace valley {

/// Warns of a variable that occurs once in a statement or in a rule's conditions, if it has nearly the name of a
/// constant of its type, or if a condition compares it by size. The clause's types must have been checked.
///
/// In a left side such a variable makes rules disagree, which has a warning of its own. But with `has_fallback` it only
/// hides the `otherwise` rule of the same function, so then the left side is looked at too.
void warn_of_lone_variables(const Clause& clause, bool has_fallback, Types& types, Context& context);

}  // namespace valley
