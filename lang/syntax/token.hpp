// The words of Valley, and how lines group them into items.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lang/syntax/span.hpp"

namespace valley {

enum class TokenKind : std::uint8_t {
  // clang-format off
  Name, Wildcard, Numeral, Character, String, Operator, QualifiedName, QualifiedOperator,
  OpenParenthesis, CloseParenthesis, OpenBracket, CloseBracket, Comma,
  // Reserved operators and words.
  Arrow, BackArrow, Equals, Query, HasType, Backslash,
  If, Then, Else, Let, In, Otherwise, With,
  // Words that count only at the start of an item: those of declarations, then those of statements.
  Data, Sort, Op, Import, Private, Infix,
  Eval, Solve, Assert, Prove, Complete, Check,
  /// Text that is no token.
  Stray,
  /// Stands after the last token of an item.
  End,
  // clang-format on
};

struct Token {
  TokenKind kind = TokenKind::End;
  bool starts_line = false;
  /// Of a token that starts its line. A tab reaches the next multiple of 8.
  std::uint16_t indentation = 0;
  Span span;
  /// As written, but a name is without its backquotes and an operator is in its ASCII form.
  std::string_view text;

  bool is_atom() const { return kind <= TokenKind::String || kind == TokenKind::QualifiedName; }
  bool opens() const { return kind == TokenKind::OpenParenthesis || kind == TokenKind::OpenBracket; }
  bool closes() const { return kind == TokenKind::CloseParenthesis || kind == TokenKind::CloseBracket; }
  bool opens_declaration() const { return kind >= TokenKind::Data && kind <= TokenKind::Infix; }
  bool opens_statement() const { return kind >= TokenKind::Eval && kind <= TokenKind::Check; }
  bool touches(const Token& next) const { return span.end == next.span.begin; }
};

class NestingGauge;

/// What is wrong becomes a Stray token, so only a gauge can make it fail. A run of symbols is one token as yet.
std::vector<Token> tokenize(std::string_view text, std::uint32_t file, NestingGauge* gauge = nullptr);
/// The token for a run of symbols, which may be a reserved one.
Token operator_token(std::string_view run, Span span);

/// Cuts tokens into items, and marks the words that open them. A bracket that is never closed does not hold lines
/// together, so that it spoils one item and not the rest of the file.
std::vector<std::span<const Token>> split_items(std::span<Token> tokens);
/// Whether a bracket is still open, or the last item cannot end where it does.
bool needs_more(std::span<Token> tokens);

/// The characters between the quotes of a Character or String token, with their escapes undone. Throws SourceError.
std::u32string unescape(std::string_view literal, Span span);

/// Whether `name` can be written without backquotes.
bool is_plain_name(std::string_view name);
bool is_operator_name(std::string_view name);
bool is_numeral_name(std::string_view name);
/// The words that open items.
std::vector<std::string_view> item_words();
/// The kind that `word` has at the start of an item: Name, unless it is one of those words.
TokenKind item_word_kind(std::string_view word);

}  // namespace valley
