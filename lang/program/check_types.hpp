// Checking one clause: Hindley-Milner, with the type that a place demands passed down to what stands there.
//
// So a clash is found at the smallest term that causes it, and the message can say why the type was expected.
#pragma once

#include <unordered_map>
#include <vector>

#include "lang/program/clause.hpp"
#include "lang/program/context.hpp"
#include "lang/program/types.hpp"

namespace valley {

/// Functions that are inferred together, each with its parameter types and then its result type.
using Profiles = std::unordered_map<SymbolId, std::vector<Type>>;

/// Gives the clause's expressions and binders their types, and tells where its numerals are. Throws SourceError.
std::vector<Expression*> check_types(Clause& clause, const Profiles& group, SymbolId numeral_type, Types& types,
                                     Context& context);

}  // namespace valley
