#include "lang/syntax/habits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <initializer_list>

namespace valley {
namespace {

using enum TokenKind;
using Guess = std::optional<Habit>;

struct Advice {
  /// With a space between two.
  std::string_view words;
  std::string_view text;
};

constexpr std::string_view kOnComments = "a comment starts with `#`";
constexpr std::string_view kOnConditions = "conditions follow the right side: `f(x) -> 1 if x > 0, x < 9`";
constexpr std::string_view kOnOtherwise = "a rule for the remaining cases ends in `otherwise`: `f(x) -> 0 otherwise`";
constexpr std::string_view kOnWhere = "name a value with `let x = e in ...`, or with a condition `if x <- e`";
constexpr std::string_view kOnLambdas = "a function without a name is written `\\x, y -> x + y`";
constexpr std::string_view kOnSignatures =
    "a signature is written `op f :: Int, Int -> Bool`, or `op (+) :: G, G -> G`";
constexpr std::string_view kOnImports =
    "write `import list, map` or `import \"file.vly\"`; that brings in all names, also as in `map.insert`";
constexpr std::string_view kOnComprehensions =
    "there are no list comprehensions: write `map(\\x -> 2 * x, filter(\\x -> x > 0, xs))`";

/// For the first word of an item, with a term after it.
constexpr auto kAtTheStart = std::to_array<Advice>({
    {"type", "there are no type synonyms; a new type is declared as `data Colour = red | green`"},
    {"enum datatype newtype struct", "a type is declared as `data Colour = red | green`"},
    {"class instance", "there are no classes; a type is declared as `data Colour = red | green`"},
    {"print red reduce rew rewrite", "`eval` prints the value of a term"},
    {"eq ceq rl crl def fun fn func function val", "a rule is written `left -> right`, with no word before it"},
    {"var vars", "variables need no declaration"},
    {"ops", kOnSignatures},
    {"where", kOnWhere},
    {"fmod module", "each file is a module, and needs no heading"},
    {"from open use using include protecting including", kOnImports},
});

/// For a word that follows a whole term.
constexpr auto kAfterATerm = std::to_array<Advice>({
    {"where", kOnWhere},
    {"when", kOnConditions},
    {"deriving", "every type can be compared and printed, with no `deriving`"},
    {"and andalso", "write `a && b`"},
    {"or orelse", "write `a || b`"},
    {"mod rem", "write `mod(a, b)`"},
    {"div", "write `div(a, b)`"},
    {"is", "write `a == b` to compare, or the condition `x = e` to give `x` a value"},
    {"for", kOnComprehensions},
    {"elif", "write `else if`"},
});

/// For a word that a term follows.
constexpr auto kBeforeATerm = std::to_array<Advice>({
    {"case match switch", "there is no `case`: write a function of its own, with a rule for each pattern"},
    {"lambda fun fn function", kOnLambdas},
    {"forall", "a claim is about all values of its variables, with no `forall`"},
    {"return", "a right side is the result, with no `return`"},
});

Guess advise(std::string_view text, std::optional<Span> culprit = {}) { return Habit{std::string(text), culprit}; }

std::optional<std::string_view> advice_for(const Token& word, std::span<const Advice> table) {
  if (word.kind != Name) return std::nullopt;
  const std::string padded = fmt::format(" {} ", word.text);
  for (const Advice& advice : table) {
    if (fmt::format(" {} ", advice.words).find(padded) != std::string::npos) return advice.text;
  }
  return std::nullopt;
}

class Habits : Halt {
 public:
  explicit Habits(const Halt& halt) : Halt(halt) {}

  Guess find() const {
    for (const auto guess : {&Habits::comment, &Habits::opening, &Habits::declaration, &Habits::arrow, &Habits::word,
                             &Habits::statement, &Habits::rule, &Habits::binding, &Habits::list, &Habits::term}) {
      if (Guess habit = (this->*guess)()) return habit;
    }
    return std::nullopt;
  }

 private:
  TokenKind item_kind() const { return item[0].kind; }
  const Token& after() const { return item[std::min(place + 1, item.size() - 1)]; }
  std::ptrdiff_t count_read(TokenKind kind) const { return std::ranges::count(item.first(place), kind, &Token::kind); }
  bool has_read(TokenKind kind) const { return count_read(kind) > 0; }
  bool has_ahead(TokenKind kind) const { return std::ranges::count(item.subspan(place), kind, &Token::kind) > 0; }
  bool is_in_list() const { return open_bracket() != nullptr && open_bracket()->kind == OpenBracket; }

  /// The text from a token on, if it starts with one of these. A run of symbols may have been split into tokens.
  std::optional<Span> text_at(const Token& token, std::initializer_list<std::string_view> texts) const {
    const std::string_view rest = sources.text(token.span.file).substr(token.span.begin);
    for (const std::string_view text : texts) {
      const auto end = token.span.begin + static_cast<std::uint32_t>(text.find_last_not_of(" \n") + 1);
      if (rest.starts_with(text) && end >= token.span.end) return Span{token.span.file, token.span.begin, end};
    }
    return std::nullopt;
  }

  /// The first of them up to here, outside all brackets.
  std::optional<Span> text_read(std::initializer_list<std::string_view> texts) const {
    int depth = 0;
    for (const Token& token : item.first(place + 1)) {
      if (const auto span = depth == 0 ? text_at(token, texts) : std::nullopt) return span;
      depth += token.opens() ? 1 : token.closes() ? -1 : 0;
    }
    return std::nullopt;
  }

  /// The tokens from the start of that text up to here.
  std::span<const Token> read_from(Span text) const {
    const auto is_before = [&](const Token& token) { return token.span.begin < text.begin; };
    return {std::ranges::partition_point(item, is_before), item.subspan(place + 1).begin()};
  }

  /// Whether a lambda has begun, and its arrow has not come.
  bool is_in_parameters() const {
    for (std::size_t i = place; i-- > 0 && item[i].kind != Arrow;) {
      if (item[i].kind == Backslash) return true;
    }
    return false;
  }

  /// Whether the item has used the word before, as a variable.
  bool is_variable(const Token& word) const {
    for (std::size_t i = 0; &item[i] != &word && i < place; ++i) {
      if (item[i].text == word.text && item[i + 1].kind != OpenParenthesis) return true;
    }
    return false;
  }

  Guess comment() const {
    if (const auto span = text_at(item[0], {"---", "-- ", "--\n", "***", "(* ", "{-", "%%", "%", R"(""")", ";;", ";"}))
      return advise(kOnComments, span);
    if (const auto span = text_read({"/*", "/**"})) return advise(kOnComments, span);
    // Outside declarations, only a `--` that is an operator of the file has stayed one token.
    if (const auto span = text_read({"-- "}); span && (item[0].opens_declaration() || read_from(*span)[0].text != "--"))
      return advise(kOnComments, span);
    // With an arrow, `--x` may be a left side.
    if (const auto span = expects_arrow() ? text_at(item[0], {"--"}) : std::nullopt) return advise(kOnComments, span);
    if (const auto span = text_at(found(), {"{-"})) return advise(kOnComments, span);
    // These may be operators of the file, so it takes words in a row to suspect them.
    const bool is_prose = place == 0 || is_juxtaposed() || found().kind >= If;
    const auto span = is_prose && found().kind != End ? text_read({"//", "% "}) : std::nullopt;
    if (!span || std::ranges::count(read_from(*span).subspan(1), Operator, &Token::kind) > 0) return std::nullopt;
    return advise(kOnComments, span);
  }

  Guess opening() const {
    if (const auto span = text_at(item[0], {"?-"})) return advise("a query is written `solve goal, goal`", span);
    if (item_kind() == Let && (expected == "`in`" || expected == "`=`"))
      return advise("a definition is a rule, with no `let`: `x -> 5`, or `f(x) -> x + 1`");
    if (is_curried_rule()) return std::nullopt;
    const auto text = place == 1 && starts_term(found()) ? advice_for(item[0], kAtTheStart) : std::nullopt;
    return text ? advise(*text, item[0].span) : std::nullopt;
  }

  Guess declaration() const {
    // Then the indentation is the likelier fault.
    if (found().starts_line) return std::nullopt;
    if (item_kind() == Import) return advise(kOnImports);
    if (item_kind() == Sort && is_juxtaposed()) return advise("commas separate sorts: `sort A, B`");
    if (item_kind() == Data) return data_type();
    if (item_kind() != Op) return std::nullopt;
    if (!has_read(HasType)) return advise(kOnSignatures);
    if (found().kind == OpenBracket && has_read(Arrow)) return advise("attributes follow `with`: `with assoc, comm`");
    if (std::ranges::count(item, "=>", &Token::text) > 0)
      return advise("there are no classes, and every type has `==` and `<`: leave the constraint out");
    if (is_juxtaposed()) return advise("commas separate types, as in `op f :: Int, List(Int) -> Int`");
    return std::nullopt;
  }

  Guess data_type() const {
    if (found().text == "{" || found().kind == HasType || (found().text == ":" && open_bracket() != nullptr))
      return advise("fields have no names: `data Point = point(Int, Int)`");
    if (found().kind == Comma) return advise("`|` separates constructors: `data Colour = red | green`");
    if (is_juxtaposed() && found().text != "deriving")
      return advise("parameters and fields stand in parentheses: `data Tree(a) = leaf | node(Tree(a), a, Tree(a))`");
    return std::nullopt;
  }

  /// What stands in the place of `->`.
  Guess arrow() const {
    if (place == 0 || item[0].opens_statement() || item[0].opens_declaration() || has_read(Arrow)) return std::nullopt;
    // Where the rule's `->` is still to come, these are operators of the left side.
    const bool lacks_arrow = !has_ahead(Arrow) || has_ahead(Backslash);
    if (const auto span = lacks_arrow ? text_read({":-"}) : std::nullopt)
      return advise("a clause is written `head -> true if goal, goal`", span);
    if (const auto span = lacks_arrow || !is_juxtaposed() ? text_read({"|"}) : std::nullopt)
      return advise(kOnConditions, span);
    if (const auto span = lacks_arrow ? text_read({"=>", ":=", "-->", "==>"}) : std::nullopt)
      return advise("a rule is written `left -> right`", span);
    if (expects_arrow() && found().kind == If) return advise(kOnConditions);
    return std::nullopt;
  }

  Guess word() const {
    if (found().kind == Name && sources.text(found().span).starts_with('`') && ends_term(before()))
      return advise(fmt::format("backquotes make a name and not an operator: write `{}(a, b)`", found().text));
    // `mod(a, b)` is a call that lacks a comma before it.
    const bool is_call = after().kind == OpenParenthesis && found().touches(after());
    if (const auto text = ends_term(before()) && !is_call ? advice_for(found(), kAfterATerm) : std::nullopt;
        text && !is_variable(found()))
      return advise(*text);
    if (const auto text = starts_term(found()) ? advice_for(before(), kBeforeATerm) : std::nullopt;
        text && !is_variable(before()))
      return advise(*text, before().span);
    return std::nullopt;
  }

  Guess statement() const {
    if (!item[0].opens_statement() || found().starts_line) return std::nullopt;
    if (item_kind() == Check && place == 1)
      return advise("`check` looks at all rules; for one property, write `check with only termination`");
    if (found().kind == Query && (item_kind() == Prove || item_kind() == Assert))
      return advise("a claim is written with `=`; `=?` is for `solve`");
    if (found().kind != Name || open_bracket() != nullptr || !ends_term(before()) || after().kind == End)
      return std::nullopt;
    constexpr std::array kOptions{
        Advice{"limit timeout search steps", "options follow `with`, as in `with limit 2, timeout 5`"}};
    const auto text = advice_for(found(), kOptions);
    return text ? advise(*text) : std::nullopt;
  }

  Guess rule() const {
    if (found().kind == End && before().text == ".") return advise("an item needs no full stop", before().span);
    if (found().kind == HasType) {
      const bool is_signature = !has_read(Arrow) && open_bracket() == nullptr && !item[0].opens_statement();
      if (is_signature) return advise("a signature is an item of its own, as in `op f :: Int, Int -> Bool`");
      return advise("a list with a head and a tail is `x : xs`; a type is given by an item `op f :: Int -> Bool`");
    }
    if ((found().kind == Otherwise && before().kind == If) ||
        (found().kind == OpenBracket && after().text == "owise") ||
        (found().kind == Else && expected.empty() && after().kind == End)) {
      return advise(kOnOtherwise);
    }
    return std::nullopt;
  }

  Guess binding() const {
    if (count_read(Let) <= count_read(In)) return std::nullopt;
    if (expected == "`in`" && (found().text == ";" || starts_term(found())))
      return advise("commas separate the bindings, and `in` ends them: `let x = 1, y = 2 in x + y`");
    if (expected == "`=`")
      return advise("write `let x = 1 in ...`, or for a local function `let f = \\x -> ... in ...`");
    return std::nullopt;
  }

  Guess list() const {
    if (found().kind == OpenBracket && ends_term(before()) && before().touches(found()))
      return advise("with `import list`, `nth(0, xs)` is the first item of `xs`");
    if (!is_in_list()) return std::nullopt;
    if (found().kind == BackArrow) return advise(kOnComprehensions);
    if (found().text == ";") return advise("commas separate the items of a list");
    if (before().kind == Comma && (found().text == "..." || found().text == "*"))
      return advise("a list with a head and a tail is `x : xs`");
    if (before().text == "..")
      return advise("write `range(lo, hi)`, or for a list without end `iterate(\\n -> n + 1, lo)`");
    return std::nullopt;
  }

  Guess term() const {
    if (found().closes() && before().kind == Comma) return advise("no comma follows the last item", before().span);
    if (found().kind == Arrow && expected == "`)`" && (has_read(Arrow) || item[0].opens_statement()))
      return advise(kOnLambdas);
    if (expects_arrow() && is_in_parameters() && !is_juxtaposed()) return advise(kOnLambdas);
    if (found().kind == Equals && expected.empty() && has_read(Arrow) && !has_read(If))
      return advise("to compare two values, write `==`");
    if (before().kind == Numeral && found().kind == Name && before().touches(found()))
      return advise("a number has decimal digits only, and a product needs its `*`");
    const bool is_postfix_if = found().kind == If && has_ahead(Else);
    if (is_postfix_if || (found().kind == Else && expected.empty() && has_read(If) && !has_read(Then)) ||
        (expected == "`then`" && is_juxtaposed() && before().closes())) {
      return advise("write `if c then a else b`");
    }
    if (found().kind == CloseParenthesis && before().kind == OpenParenthesis && before(3).text == ".")
      return advise("there are no methods: write `f(x)` for `x.f()`");
    return std::nullopt;
  }
};

}  // namespace

const Token* Halt::open_bracket() const {
  int depth = 0;
  for (std::size_t i = place; i-- > 0;) {
    if (item[i].closes()) ++depth;
    if (item[i].opens() && depth-- == 0) return &item[i];
  }
  return nullptr;
}

bool Halt::is_curried_rule() const { return std::ranges::find_if_not(item, &Token::is_atom)->kind == Arrow; }

std::optional<Habit> find_habit(const Halt& halt) { return Habits(halt).find(); }

}  // namespace valley
