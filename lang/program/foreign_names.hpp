// What to advise about a name that is not in scope, but that other languages or the standard modules have.
#pragma once

#include <string_view>

#include "lang/syntax/report.hpp"
#include "lang/syntax/sources.hpp"

namespace valley {

/// What Valley writes for the name or operator at `use`, if that is from another language.
Notes translate_foreign(Span use, const Sources& sources);

/// The imports that would bring in this function, constructor or type.
Notes suggest_import(std::string_view name);

}  // namespace valley
