#include "lang/syntax/nesting.hpp"

#include <fmt/core.h>

#include <utility>

#include "lang/syntax/report.hpp"

namespace valley {

void fail_at_nesting_limit(Span span) {
  fail(span, "this is nested too deeply", {fmt::format("the limit is {} levels", kDeepestNesting)});
}

void check_brackets(std::string_view text, std::uint32_t file) {
  if (text.size() <= kDeepestNesting) return;
  std::uint32_t depth = 0;
  for (std::uint32_t at = 0; at < text.size(); ++at) {
    if ((text[at] == '(' || text[at] == '[') && ++depth > kDeepestNesting) fail_at_nesting_limit({file, at, at + 1});
    if ((text[at] == ')' || text[at] == ']') && depth > 0) --depth;
  }
}

void NestingGauge::add(const Token& token) {
  if (token.starts_line && brackets_ == 0 && token.indentation <= margin_) {
    frames_.clear();
    depth_ = 0;
    margin_ = token.indentation;
    has_arrow_ = false;
  }
  switch (token.kind) {
    case TokenKind::OpenParenthesis:
    case TokenKind::OpenBracket:
      if (follows_bracket_) ++depth_;
      ++brackets_;
      frames_.push_back({TokenKind::OpenBracket, static_cast<std::uint32_t>(depth_)});
      break;
    case TokenKind::CloseParenthesis:
    case TokenKind::CloseBracket: close_bracket(); break;
    case TokenKind::If:
    case TokenKind::Let:
    case TokenKind::Backslash: open(token.kind); break;
    case TokenKind::Then: resume(TokenKind::If); break;
    case TokenKind::Else:
    case TokenKind::In:
      if (resume(token.kind == TokenKind::In ? TokenKind::Let : TokenKind::If)) frames_.pop_back();
      break;
    case TokenKind::Comma:
      if (resume(TokenKind::Let)) ++frames_.back().depth;
      depth_ = frames_.empty() ? 0 : frames_.back().depth;
      break;
    case TokenKind::Arrow: add_arrow(); break;
    case TokenKind::Operator: add_symbols(token.text); break;
    default: break;
  }
  follows_bracket_ = token.closes();
  if (brackets_ > kDeepestNesting) fail_at_nesting_limit(token.span);
  if (depth_ > kDeepestNesting) {
    fail(token.span, "this is nested too deeply",
         {fmt::format("the limit is {} levels, and each operator of a chain counts as one", kDeepestNesting)});
  }
}

void NestingGauge::open(TokenKind opener) { frames_.push_back({opener, static_cast<std::uint32_t>(++depth_)}); }

void NestingGauge::close_bracket() {
  if (brackets_ == 0) return;
  --brackets_;
  while (!resume(TokenKind::OpenBracket)) frames_.pop_back();
  frames_.pop_back();
}

bool NestingGauge::resume(TokenKind opener) {
  if (frames_.empty() || frames_.back().opener != opener) return false;
  depth_ = frames_.back().depth;
  return true;
}

void NestingGauge::add_arrow() {
  if (resume(TokenKind::Backslash)) {
    frames_.pop_back();
  } else if (std::exchange(has_arrow_, true)) {
    ++depth_;
  }
}

/// The run is not split yet. It may be an arrow or an operator, then minus signs, and then the start of a lambda.
void NestingGauge::add_symbols(std::string_view run) {
  const bool opens_lambda = run == "->\\" || run == "=\\";
  if (opens_lambda) run.remove_suffix(1);
  const std::string_view first = run.substr(0, run.find_last_not_of('-') + 1);
  if (first == "->") add_arrow();
  if (!first.empty() && first != "->" && first != "=") ++depth_;
  depth_ += run.size() - first.size();
  if (opens_lambda) open(TokenKind::Backslash);
}

}  // namespace valley
