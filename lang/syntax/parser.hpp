// From the tokens of an item to its syntax tree.
//
// A file is parsed item by item, and not in one go, because its rules cannot be read before its declarations and
// imports have said which operators there are.
#pragma once

#include <span>

#include "lang/syntax/operators.hpp"
#include "lang/syntax/sources.hpp"
#include "lang/syntax/token.hpp"
#include "lang/syntax/tree.hpp"

namespace valley {

struct Item {
  std::span<const Token> tokens;
  /// Whether a term alone means `eval`.
  bool bare_term = false;

  Span span() const { return {tokens[0].span.file, tokens[0].span.begin, tokens.back().span.end}; }
};

/// Throws SourceError.
const Syntax& parse_item(const Item& item, const Operators& operators, const Sources& sources, Arena& arena);

}  // namespace valley
