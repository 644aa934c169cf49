#include "lang/syntax/syntax_error.hpp"

#include <fmt/format.h>

#include <iterator>
#include <optional>

#include "lang/syntax/habits.hpp"
#include "lang/syntax/report.hpp"
#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

using enum TokenKind;
using Hint = std::optional<std::string>;

[[noreturn]] void fail_on_stray(const Token& stray) {
  const char32_t c = first_code_point(stray.text).value;
  if (c == '"') fail(stray.span, "this text has no closing `\"` on its line");
  if (c == '\'') fail(stray.span, "this character has no closing `'`");
  if (c == '`') fail(stray.span, "this name has no closing backquote");
  if (is_control(c) || c == 0xFFFD) fail_at_control(stray.span, c);
  Notes notes;
  if (is_curly_quote(c)) notes = {"write straight quotes: `\"text\"`, `'c'`"};
  if (c == ';') notes = {"an item ends with its line, and needs no `;`"};
  if (c == '{' || c == '}') notes = {"terms are grouped with `(` and `)`, and lists are written `[a, b]`"};
  fail(stray.span, fmt::format("unexpected {}", quote(stray.text)), notes);
}

class Explainer : Halt {
 public:
  explicit Explainer(const Halt& halt) : Halt(halt) {}

  [[noreturn]] void fail() const {
    if (const std::optional<Habit> habit = find_habit(*this)) {
      if (!habit->culprit) valley::fail(found().span, message(), {habit->advice});
      valley::fail(*habit->culprit, fmt::format("unexpected {}", quote(sources.text(*habit->culprit))),
                   {habit->advice});
    }
    if (found().kind == Stray) fail_on_stray(found());
    Notes notes;
    for (const auto hint : {&Explainer::about_layout, &Explainer::about_item_word, &Explainer::about_neighbours,
                            &Explainer::about_lone_term}) {
      if (const Hint note = (this->*hint)()) {
        notes.push_back(*note);
        break;
      }
    }
    if (const Token* bracket = open_bracket(); bracket != nullptr && expects_closer() && !is_juxtaposed()) {
      const Location location = sources.locate(bracket->span);
      notes.push_back(fmt::format("the {} at line {}, column {} is not closed", quote(bracket->text), location.line,
                                  location.column));
    }
    valley::fail(found().span, message(), notes);
  }

 private:
  bool expects_closer() const { return expected == "`)`" || expected == "`]`"; }
  bool has_item_above() const {
    return sources.text(item[0].span.file).find_first_not_of(" \t\n") < item[0].span.begin;
  }

  std::string message() const {
    if (found().closes() && open_bracket() == nullptr)
      return fmt::format("this {} closes nothing", quote(found().text));
    if (expected.empty()) return fmt::format("unexpected {}", quote(found().text));
    if (found().kind == End) return fmt::format("expected {} after {}", expected, quote(before().text));
    return fmt::format("expected {}, found {}", expected, quote(found().text));
  }

  Hint about_layout() const {
    const bool continues = found().kind == Operator || (found().kind >= Comma && found().kind <= With);
    if ((place == 0 && continues) || (item[0].kind == If && expected == "`then`" && found().kind != Arrow)) {
      if (has_item_above()) return "to continue the item above, indent this line";
    }
    if (found().kind == End && before().kind == Arrow) return "a right side in the next line must be indented";
    if (place > 0 && found().starts_line && starts_term(found()) && open_bracket() == nullptr) {
      return "this line is indented, so it continues the item above; a new item starts at the margin";
    }
    return std::nullopt;
  }

  Hint about_item_word() const {
    const Token& first = item[0];
    if (first.kind == Name && item_word_kind(first.text) != Name && found().kind != Name) {
      return fmt::format("before `(`, {} is an ordinary name; as a keyword it needs a space after it",
                         quote(first.text));
    }
    if (place == 1 && (first.opens_declaration() || first.opens_statement()) && found().kind == Arrow) {
      return fmt::format("at the start of an item {} is a keyword; as a name it needs backquotes", quote(first.text));
    }
    if (place != 1 || first.kind != Name || !starts_term(found()) || is_curried_rule()) return std::nullopt;
    Speller speller(first.text);
    for (const std::string_view word : item_words()) speller.consider(word);
    const Notes suggestion = speller.suggestion();
    return suggestion.empty() ? Hint() : suggestion[0];
  }

  Hint about_neighbours() const {
    const TokenKind kind = found().kind;
    if (kind == Equals && (expected == "`then`" || expects_closer() || item[0].kind == Eval)) {
      return "to compare two values, write `==`";
    }
    if (kind == Query && item[0].kind == Eval) return "a goal with `=?` is for `solve`";
    if (kind == Then)
      return "after a right side, `if` starts the conditions of the rule; is an operator or a `(` missing?";
    if (expected == "`else`") return "every `if ... then` has an `else`";
    if (expected == "a term" && kind == CloseParenthesis && before().kind == OpenParenthesis) {
      return "a function without arguments is written without parentheses";
    }
    if (expected == "a term" && (before().kind == Operator || kind == Operator) &&
        (kind == CloseParenthesis || before().kind == OpenParenthesis)) {
      return "an operator needs both its operands; for a function, write `\\x -> x + 1` or `(+)`";
    }
    if (expected == "a term" && kind == Operator && before().kind != Operator) {
      if (found().text == "!") return "write `not(a)`";
      return fmt::format("an operator stands between two terms; anywhere else, write {}",
                         quote(fmt::format("({})", found().text)));
    }
    if (kind >= If && kind <= With && !expected.empty() && !expected.starts_with('`') && before().kind != Operator) {
      return fmt::format("{} is a reserved word; as a name it needs backquotes", quote(found().text));
    }
    if (!is_juxtaposed()) return std::nullopt;
    if (before().kind == Name && before(2).kind == Backslash) return "commas separate the parameters: `\\x, y -> ...`";
    if (before().kind == Name && open_bracket() == nullptr) {
      return fmt::format("arguments stand in parentheses, as in {}", quote(as_call()));
    }
    if (before().kind == Name) {
      return fmt::format("is a comma or an operator missing before it? A call is written {}", quote(as_call()));
    }
    if (const Token* head = curried_head()) {
      return fmt::format("all arguments stand in one pair of parentheses, as in `{}(a, b)`", head->text);
    }
    return "is a comma or an operator missing before it?";
  }

  /// `f(x, y)` for `f x y`.
  std::string as_call() const {
    std::vector<std::string_view> arguments;
    std::size_t next = place;
    for (; item[next].is_atom(); ++next) arguments.push_back(sources.text(item[next].span));
    if (item[next].opens()) arguments = {"..."};
    return fmt::format("{}({})", before().text, fmt::join(arguments, ", "));
  }

  /// The `f` of `f (x) y`.
  const Token* curried_head() const {
    if (before().kind != CloseParenthesis) return nullptr;
    const Token* bracket = Halt{item, place - 1, expected, sources}.open_bracket();
    if (bracket == nullptr || bracket == item.data()) return nullptr;
    const Token* head = std::prev(bracket);
    return head->kind == Name && !head->touches(*bracket) ? head : nullptr;
  }

  Hint about_lone_term() const {
    if (!expects_arrow() || found().kind != End || item[0].opens_statement() || item[0].opens_declaration()) {
      return std::nullopt;
    }
    const bool is_call = item[0].kind == Name && item[1].kind == OpenParenthesis && before().kind == CloseParenthesis;
    const std::string fact = is_call ? fmt::format(", and a fact is written `{}(...) -> true`", item[0].text) : "";
    return fmt::format("a rule is written `left -> right`{}; to print the value of a term, put `eval` before it", fact);
  }
};

}  // namespace

void fail_at_control(Span span, char32_t character) {
  fail(span, fmt::format("unexpected character U+{:04X}", static_cast<std::uint32_t>(character)),
       {character == 0x1B ? "this looks like a terminal's colour code; save the text without them"
                          : "is this a text file?"});
}

void fail_to_parse(std::span<const Token> item, std::size_t place, std::string_view expected, const Sources& sources) {
  Explainer({item, place, expected, sources}).fail();
}

}  // namespace valley
