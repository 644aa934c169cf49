// Giving each name its meaning: a symbol, a variable that is bound already, or a new variable.
#pragma once

#include "lang/program/clause.hpp"
#include "lang/program/context.hpp"
#include "lang/program/scope.hpp"

namespace valley {

/// `item` is a rule, an equation or a statement. Throws SourceError.
Clause resolve(const Syntax& item, const Scope& scope, Context& context);

}  // namespace valley
