// The habits of other languages, told by the tokens around the place where the grammar stopped.
//
// That place can be far from the cause: `p(x) :- q(x)` is a fine term, until no `->` follows. So a habit may name a
// culprit of its own.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "lang/syntax/sources.hpp"
#include "lang/syntax/token.hpp"

namespace valley {

/// Where the grammar stopped.
struct Halt {
  /// Its last token is End.
  std::span<const Token> item;
  std::size_t place = 0;
  /// Empty where the item should have ended.
  std::string_view expected;
  const Sources& sources;

  const Token& found() const { return item[place]; }
  /// End, if there are not so many.
  const Token& before(std::size_t steps = 1) const { return place >= steps ? item[place - steps] : item.back(); }
  bool expects_arrow() const { return expected == "`->`"; }
  /// Whether two terms stand side by side in one line.
  bool is_juxtaposed() const { return !found().starts_line && starts_term(found()) && ends_term(before()); }
  /// Whether it starts as `eq x y ->` does, and so lacks only parentheses, whatever its first word is.
  bool is_curried_rule() const;
  /// The innermost bracket that is open here, or null.
  const Token* open_bracket() const;

  static bool starts_term(const Token& token) { return token.is_atom() || token.opens(); }
  static bool ends_term(const Token& token) { return token.is_atom() || token.closes(); }
};

struct Habit {
  /// What to write instead.
  std::string advice;
  /// The text to blame, if it is not where the grammar stopped.
  std::optional<Span> culprit;
};

std::optional<Habit> find_habit(const Halt& halt);

}  // namespace valley
