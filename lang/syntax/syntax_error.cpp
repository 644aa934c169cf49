#include "lang/syntax/syntax_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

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

bool starts_term(const Token& token) { return token.is_atom() || token.opens(); }

class Explainer {
 public:
  Explainer(std::span<const Token> item, std::size_t place, std::string_view expected, const Sources& sources)
      : item_(item), place_(place), expected_(expected), sources_(sources) {}

  [[noreturn]] void fail() const {
    if (found().kind == Stray) fail_on_stray(found());
    Notes notes;
    for (const auto hint : {&Explainer::foreign_comment, &Explainer::about_layout, &Explainer::about_item_word,
                            &Explainer::foreign_habit, &Explainer::about_neighbours, &Explainer::about_lone_term}) {
      if (const Hint note = (this->*hint)()) {
        notes.push_back(*note);
        break;
      }
    }
    if (const Token* bracket = open_bracket(); bracket != nullptr && expects_closer() && !is_juxtaposed()) {
      const Location location = sources_.locate(bracket->span);
      notes.push_back(fmt::format("the {} at line {}, column {} is not closed", quote(bracket->text), location.line,
                                  location.column));
    }
    valley::fail(found().span, message(), notes);
  }

 private:
  const Token& found() const { return item_[place_]; }
  const Token& before(std::size_t steps = 1) const { return place_ >= steps ? item_[place_ - steps] : item_.back(); }
  bool expects_closer() const { return expected_ == "`)`" || expected_ == "`]`"; }
  bool expects_arrow() const { return expected_ == "`->`"; }
  bool is_juxtaposed() const {
    return !found().starts_line && starts_term(found()) && (starts_term(before()) || before().closes());
  }
  std::span<const Token> read_so_far() const { return item_.first(place_ + 1); }
  bool has_operator(std::string_view text) const {
    return std::ranges::any_of(read_so_far(),
                               [&](const Token& token) { return token.kind == Operator && token.text == text; });
  }

  bool has_split_run(std::string_view first, std::string_view second) const {
    const auto is_run = [&](const Token& a, const Token& b) {
      return a.text == first && b.text == second && a.touches(b);
    };
    return std::ranges::adjacent_find(read_so_far(), is_run) != read_so_far().end();
  }

  const Token* open_bracket() const {
    int depth = 0;
    for (std::size_t i = place_; i-- > 0;) {
      if (item_[i].closes()) ++depth;
      if (item_[i].opens() && depth-- == 0) return &item_[i];
    }
    return nullptr;
  }

  std::string message() const {
    if (found().closes() && open_bracket() == nullptr)
      return fmt::format("this {} closes nothing", quote(found().text));
    if (expected_.empty()) return fmt::format("unexpected {}", quote(found().text));
    if (found().kind == End) return fmt::format("expected {} after {}", expected_, quote(before().text));
    return fmt::format("expected {}, found {}", expected_, quote(found().text));
  }

  Hint foreign_comment() const {
    if (has_split_run("-", "-") || has_operator("//") || has_operator("/*") || item_[0].text == "%")
      return "a comment starts with `#`";
    return std::nullopt;
  }

  Hint about_layout() const {
    const bool continues = found().kind == Operator || (found().kind >= Comma && found().kind <= With);
    if ((place_ == 0 && continues) || (item_[0].kind == If && expected_ == "`then`" && found().kind != Arrow)) {
      return "to continue the item above, indent this line";
    }
    if (place_ > 0 && found().starts_line && starts_term(found()) && open_bracket() == nullptr) {
      return "this line is indented, so it continues the item above; a new item starts at the margin";
    }
    return std::nullopt;
  }

  Hint about_item_word() const {
    const Token& first = item_[0];
    if (first.kind == Name && item_word_kind(first.text) != Name && found().kind != Name) {
      return fmt::format("before `(`, {} is an ordinary name; as a keyword it needs a space after it",
                         quote(first.text));
    }
    if (place_ == 1 && (first.opens_declaration() || first.opens_statement()) && found().kind == Arrow) {
      return fmt::format("at the start of an item {} is a keyword; as a name it needs backquotes", quote(first.text));
    }
    if (place_ != 1 || first.kind != Name || !starts_term(found())) return std::nullopt;
    if (first.text == "type" || first.text == "enum") return "a type is declared as `data Colour = red | green`";
    const auto is_among = [&](std::initializer_list<std::string_view> words) {
      return std::ranges::count(words, first.text) > 0;
    };
    if (is_among({"print", "red", "reduce"})) return "`eval` prints the value of a term";
    if (is_among({"eq", "ceq", "rl", "crl", "def"})) return "a rule is written `left -> right`, with no word before it";
    if (is_among({"var", "vars"})) return "variables need no declaration";
    if (is_among({"fmod", "module"})) return "each file is a module, and needs no heading";
    Speller speller(first.text);
    for (const std::string_view word : item_words()) speller.consider(word);
    const Notes suggestion = speller.suggestion();
    return suggestion.empty() ? Hint() : suggestion[0];
  }

  Hint foreign_habit() const {
    if (found().kind == HasType) return "a signature is an item of its own, as in `op f :: Int, Int -> Bool`";
    if (expects_arrow() && has_split_run(":", "-")) return "a clause is written `head -> true if goal, goal`";
    if (expects_arrow() && (has_operator("=>") || has_operator(":="))) return "a rule is written `left -> right`";
    if (found().kind == End && before().text == ".") return "an item needs no full stop";
    if (found().text == "where") return "name a value with `let x = e in ...`, or with a condition `if x <- e`";
    if (before().text == "case") return "there is no `case`: write a rule for each pattern";
    if (found().kind == Name && sources_.text(found().span).starts_with('`')) {
      return fmt::format("backquotes make a name and not an operator: write `{}(a, b)`", found().text);
    }
    return std::nullopt;
  }

  Hint about_neighbours() const {
    const TokenKind kind = found().kind;
    if (kind == Equals && (expected_ == "`then`" || expects_closer() || item_[0].kind == Eval)) {
      return "to compare two values, write `==`";
    }
    if (kind == Query && item_[0].kind == Eval) return "a goal with `=?` is for `solve`";
    if (kind == Then)
      return "after a right side, `if` starts the conditions of the rule; is an operator or a `(` missing?";
    if (expected_ == "`else`") return "every `if ... then` has an `else`";
    if (expected_ == "a term" && kind == CloseParenthesis && before().kind == OpenParenthesis) {
      return "a function without arguments is written without parentheses";
    }
    if (expected_ == "a term" && (before().kind == Operator || kind == Operator) &&
        (kind == CloseParenthesis || before().kind == OpenParenthesis)) {
      return "an operator needs both its operands; for a function, write `\\x -> x + 1` or `(+)`";
    }
    if (expected_ == "a term" && kind == Operator && before().kind != Operator) {
      if (found().text == "!") return "write `not(a)`";
      return fmt::format("an operator stands between two terms; anywhere else, write {}",
                         quote(fmt::format("({})", found().text)));
    }
    if (kind >= If && kind <= With && !expected_.empty() && !expected_.starts_with('`') && before().kind != Operator) {
      return fmt::format("{} is a reserved word; as a name it needs backquotes", quote(found().text));
    }
    if (!is_juxtaposed()) return std::nullopt;
    if (before().kind == Name && before(2).kind == Backslash) return "commas separate the parameters: `\\x, y -> ...`";
    if (before().kind == Name && open_bracket() == nullptr) {
      return fmt::format("arguments stand in parentheses, as in `{}(a, b)`", before().text);
    }
    return "is a comma or an operator missing before it?";
  }

  Hint about_lone_term() const {
    if (!expects_arrow() || found().kind != End || item_[0].opens_statement() || item_[0].opens_declaration()) {
      return std::nullopt;
    }
    const bool is_call = item_[0].kind == Name && item_[1].kind == OpenParenthesis && before().kind == CloseParenthesis;
    const std::string fact = is_call ? fmt::format(", and a fact is written `{}(...) -> true`", item_[0].text) : "";
    return fmt::format("a rule is written `left -> right`{}; to print the value of a term, put `eval` before it", fact);
  }

  std::span<const Token> item_;
  std::size_t place_;
  std::string_view expected_;
  const Sources& sources_;
};

}  // namespace

void fail_at_control(Span span, char32_t character) {
  fail(span, fmt::format("unexpected character U+{:04X}", static_cast<std::uint32_t>(character)),
       {character == 0x1B ? "this looks like a terminal's colour code; save the text without them"
                          : "is this a text file?"});
}

void fail_to_parse(std::span<const Token> item, std::size_t place, std::string_view expected, const Sources& sources) {
  Explainer(item, place, expected, sources).fail();
}

}  // namespace valley
