// From tokens to items.
#include <algorithm>

#include "lang/syntax/token.hpp"

namespace valley {
namespace {

using enum TokenKind;

/// Whether a line at the margin cannot go on from the one before, whatever brackets are open.
bool must_start_item(const Token& before, const Token& token, std::uint16_t margin) {
  return token.starts_line && token.indentation <= margin && token.is_atom() && (before.is_atom() || before.closes());
}

/// The places of the brackets that nothing closes, in order.
std::vector<std::size_t> unclosed_brackets(std::span<const Token> tokens) {
  std::vector<std::size_t> open;
  std::size_t given_up = 0;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (i > 0 && must_start_item(tokens[i - 1], tokens[i], tokens[0].indentation)) given_up = open.size();
    if (tokens[i].opens()) open.push_back(i);
    if (tokens[i].closes() && open.size() > given_up) open.pop_back();
  }
  return open;
}

void mark_item_word(std::span<Token> item) {
  Token& first = item[0];
  const bool backquoted = first.text.size() != first.span.end - first.span.begin;
  const bool applied = item.size() > 1 && item[1].kind == OpenParenthesis && first.touches(item[1]);
  if (first.kind == Name && !backquoted && !applied) first.kind = item_word_kind(first.text);
}

bool ends_in_full_stop(std::span<const Token> item) {
  return item.size() > 1 && item.back().text == "." && item[item.size() - 2].touches(item.back());
}

}  // namespace

std::vector<std::span<const Token>> split_items(std::span<Token> tokens) {
  const std::vector<std::size_t> unclosed = unclosed_brackets(tokens);
  std::vector<std::span<const Token>> items;
  std::size_t start = 0;
  std::size_t depth = 0;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].opens() && !std::ranges::binary_search(unclosed, i)) ++depth;
    if (tokens[i].closes() && depth > 0) --depth;
    const bool last = i + 1 == tokens.size();
    if (last || (depth == 0 && tokens[i + 1].starts_line && tokens[i + 1].indentation <= tokens[start].indentation)) {
      const std::span<Token> item = tokens.subspan(start, i + 1 - start);
      mark_item_word(item);
      items.emplace_back(item);
      start = i + 1;
    }
  }
  return items;
}

bool needs_more(std::span<Token> tokens) {
  if (tokens.empty()) return false;
  const std::span<const Token> item = split_items(tokens).back();
  const auto count = [&](TokenKind kind) { return std::ranges::count(item, kind, &Token::kind); };
  if (count(Stray) > 0 || ends_in_full_stop(item)) return false;
  const TokenKind last = item.back().kind;
  const bool ends_in_operator = last == Operator && item[0].kind != Infix && item[0].kind != Private;
  return ends_in_operator || (last >= Comma && last <= With && last != Otherwise) || count(Then) > count(Else) ||
         count(Let) > count(In) || !unclosed_brackets(tokens).empty();
}

}  // namespace valley
