// Explaining where the grammar stopped, with a mend for the slips that newcomers make most.
#pragma once

#include <span>
#include <string_view>

#include "lang/syntax/sources.hpp"
#include "lang/syntax/token.hpp"

namespace valley {

/// Throws the SourceError for an item in which `expected` was due at token number `place`. Where the item should
/// have ended, `expected` is empty.
[[noreturn]] void fail_to_parse(std::span<const Token> item, std::size_t place, std::string_view expected,
                                const Sources& sources);

/// Throws the SourceError for a character that no text file has use for.
[[noreturn]] void fail_at_control(Span span, char32_t character);

}  // namespace valley
