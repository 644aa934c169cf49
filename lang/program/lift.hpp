// From a typed clause to first-order rules, by Johnsson's lambda lifting. program.hpp shows the scheme.
#pragma once

#include "lang/program/clause.hpp"
#include "lang/program/context.hpp"
#include "lang/program/types.hpp"

namespace valley {

/// Adds the clause to the context's program, with a function for each `if`, `let` and lambda. Throws SourceError.
void lift(const Clause& clause, Types& types, Context& context);

}  // namespace valley
