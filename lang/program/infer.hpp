// The types of a whole module.
//
// Functions without a signature are inferred in groups that call each other, callees first, so that each can be used
// at several types outside its group. Numerals are not generalised: those still open at the end of a group take the
// module's numeral type.
#pragma once

#include <span>

#include "lang/program/clause.hpp"
#include "lang/program/context.hpp"
#include "lang/program/types.hpp"

namespace valley {

/// Gives every symbol in the clauses its type, and every numeral its term. Faults go to the context's report.
void infer(std::span<Clause> clauses, SymbolId numeral_type, Types& types, Context& context);

}  // namespace valley
