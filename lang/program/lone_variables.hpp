// Variables are not declared, so a misspelt name is a new variable, and is no error where one may be solved for.
#pragma once

#include "lang/program/clause.hpp"
#include "lang/program/context.hpp"

namespace valley {

/// Warns of a variable that occurs once in a statement or in a rule's conditions, if it has nearly the name of a
/// constant of its type, or if a condition compares it by size. The clause's types must have been checked.
void warn_of_lone_variables(const Clause& clause, Types& types, Context& context);

}  // namespace valley
