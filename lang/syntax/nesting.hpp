// How deep a text may be nested.
//
// The readers recurse on a deep stack (deep_stack.hpp). That ends cleanly too, but only after it has filled gigabytes,
// so they refuse early what no program has use for.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "lang/syntax/span.hpp"
#include "lang/syntax/token.hpp"

namespace valley {

inline constexpr std::uint32_t kDeepestNesting = 1'000'000;

/// Throws SourceError, about the place where the limit is passed.
[[noreturn]] void fail_at_nesting_limit(Span span);

/// Fails at the first bracket that is open within kDeepestNesting others. It is one quick pass before any parsing, for
/// any format, so it counts those in quotes and comments too.
void check_brackets(std::string_view text, std::uint32_t file);

/// Follows Valley's tokens as they are made, so that the rest of a text that is too deep is never looked at.
///
/// Brackets are counted apart. The other count is of what nests without them: `if`, bindings, lambdas, the arrows of a
/// type, the calls of `f(a)(b)`, and operators and minus signs, whichever way they group.
class NestingGauge {
 public:
  /// Throws SourceError when either count passes the limit.
  void add(const Token& token);

 private:
  /// A bracket, or the part of an `if`, `let` or lambda that holds terms and then ends with a word of its own.
  struct Frame {
    TokenKind opener;
    /// At which those terms start.
    std::uint32_t depth;
  };

  void open(TokenKind opener);
  void close_bracket();
  /// Goes back to the depth of the innermost frame, if `opener` opened it, and tells whether it did.
  bool resume(TokenKind opener);
  void add_arrow();
  void add_symbols(std::string_view run);

  std::vector<Frame> frames_;
  std::uint32_t brackets_ = 0;
  std::uint64_t depth_ = 0;
  std::uint16_t margin_ = UINT16_MAX;
  /// Whether the arrow of the item's rule or signature has been seen, which nests nothing.
  bool has_arrow_ = false;
  bool follows_bracket_ = false;
};

}  // namespace valley
