// From characters to tokens.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <tao/pegtl.hpp>
#include <utility>

#include "lang/syntax/characters.hpp"
#include "lang/syntax/nesting.hpp"
#include "lang/syntax/report.hpp"
#include "lang/syntax/token.hpp"
#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

namespace peg = tao::pegtl;
using enum TokenKind;

// clang-format off
template <char Quote>
struct Quoted : peg::seq<peg::one<Quote>,
                         peg::star<peg::sor<peg::seq<peg::one<'\\'>, peg::not_one<'\n'>>, peg::not_one<Quote, '\n'>>>,
                         peg::one<Quote>> {};

struct LineBreak  : peg::one<'\n'> {};
struct Comment    : peg::seq<peg::one<'#'>, peg::star<peg::not_one<'\n'>>> {};
struct Blanks     : peg::plus<CharacterOf<is_blank>> {};
struct Word       : peg::seq<CharacterOf<is_name_start>, peg::star<CharacterOf<is_name_part>>> {};
struct Backquoted : peg::seq<peg::one<'`'>, peg::plus<peg::not_one<'`', '\n'>>, peg::one<'`'>> {};
struct Symbols    : peg::plus<CharacterOf<is_symbol>> {};
struct Unfinished : peg::seq<peg::one<'"', '\'', '`'>, peg::star<peg::not_one<'\n'>>> {};

template <TokenKind Kind, typename Rule>
struct As : Rule {};

struct Lexeme : peg::sor<Blanks, Word, LineBreak, Comment,
                         As<OpenParenthesis, peg::one<'('>>, As<CloseParenthesis, peg::one<')'>>,
                         As<OpenBracket, peg::one<'['>>, As<CloseBracket, peg::one<']'>>, As<Comma, peg::one<','>>,
                         As<Numeral, peg::plus<peg::digit>>, Symbols, Backquoted,
                         As<String, Quoted<'"'>>, As<Character, Quoted<'\''>>,
                         As<Stray, peg::sor<Unfinished, peg::utf8::any, peg::any>>> {};
// clang-format on

struct Spelling {
  std::string_view text;
  TokenKind kind;
};

constexpr auto kReservedWords = std::to_array<Spelling>({{"_", Wildcard},
                                                         {"if", If},
                                                         {"then", Then},
                                                         {"else", Else},
                                                         {"let", Let},
                                                         {"in", In},
                                                         {"otherwise", Otherwise},
                                                         {"with", With}});
constexpr auto kReservedOperators = std::to_array<Spelling>(
    {{"->", Arrow}, {"<-", BackArrow}, {"=", Equals}, {"=?", Query}, {"::", HasType}, {"\\", Backslash}});
constexpr auto kItemWords = std::to_array<Spelling>({{"data", Data},
                                                     {"sort", Sort},
                                                     {"op", Op},
                                                     {"import", Import},
                                                     {"private", Private},
                                                     {"infix", Infix},
                                                     {"infixl", Infix},
                                                     {"infixr", Infix},
                                                     {"eval", Eval},
                                                     {"solve", Solve},
                                                     {"assert", Assert},
                                                     {"prove", Prove},
                                                     {"complete", Complete},
                                                     {"check", Check}});
constexpr auto kAsciiForms = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"→", "->"}, {"←", "<-"}, {"≠", "!="}, {"≤", "<="}, {"≥", ">="}});

TokenKind kind_of(std::string_view text, std::span<const Spelling> spellings, TokenKind otherwise) {
  const auto found = std::ranges::find(spellings, text, &Spelling::text);
  return found == spellings.end() ? otherwise : found->kind;
}

class Lexer {
 public:
  Lexer(std::string_view text, std::uint32_t file, NestingGauge* gauge) : text_(text), file_(file), gauge_(gauge) {}

  Span span_of(std::string_view part) const {
    const auto begin = static_cast<std::uint32_t>(part.data() - text_.data());
    return {file_, begin, begin + static_cast<std::uint32_t>(part.size())};
  }

  void add(Token token) {
    token.starts_line = std::exchange(at_line_start_, false);
    token.indentation = static_cast<std::uint16_t>(std::min<std::size_t>(indentation_, UINT16_MAX));
    if (gauge_ != nullptr) gauge_->add(token);
    tokens_.push_back(token);
  }
  void add(TokenKind kind, std::string_view text) { add({.kind = kind, .span = span_of(text), .text = text}); }

  void start_line() {
    at_line_start_ = true;
    indentation_ = 0;
  }

  void indent(std::string_view blanks) {
    if (!at_line_start_) return;
    for (CodePoint next; (next = first_code_point(blanks)).length > 0; blanks.remove_prefix(next.length)) {
      if (!is_invisible(next.value)) indentation_ += next.value == '\t' ? 8 - indentation_ % 8 : 1;
    }
  }

  std::vector<Token> take() { return std::move(tokens_); }

 private:
  static bool is_invisible(char32_t c) {
    return c == '\f' || (c >= 0x200B && c <= 0x200F) || c == 0x2060 || c == 0xFEFF;
  }

  std::string_view text_;
  std::uint32_t file_;
  NestingGauge* gauge_;
  std::vector<Token> tokens_;
  bool at_line_start_ = true;
  std::size_t indentation_ = 0;
};

template <typename Rule>
struct Emit : peg::nothing<Rule> {};

template <TokenKind Kind, typename Rule>
struct Emit<As<Kind, Rule>> {
  static void apply(const auto& in, Lexer& lexer) { lexer.add(Kind, in.string_view()); }
};

template <>
struct Emit<LineBreak> {
  static void apply0(Lexer& lexer) { lexer.start_line(); }
};

template <>
struct Emit<Blanks> {
  static void apply(const auto& in, Lexer& lexer) { lexer.indent(in.string_view()); }
};

template <>
struct Emit<Word> {
  static void apply(const auto& in, Lexer& lexer) {
    lexer.add(kind_of(in.string_view(), kReservedWords, Name), in.string_view());
  }
};

template <>
struct Emit<Backquoted> {
  static void apply(const auto& in, Lexer& lexer) {
    const std::string_view text = in.string_view();
    lexer.add({.kind = Name, .span = lexer.span_of(text), .text = text.substr(1, text.size() - 2)});
  }
};

template <>
struct Emit<Symbols> {
  static void apply(const auto& in, Lexer& lexer) {
    lexer.add(operator_token(in.string_view(), lexer.span_of(in.string_view())));
  }
};

template <typename Rule>
bool is_all(std::string_view text) {
  TextInput input(text.data(), text.size(), "");
  return peg::parse<peg::seq<Rule, peg::eof>>(input);
}

/// Reads the escape that `text` starts with. Its length is zero if it is none.
CodePoint escape_at(std::string_view text) {
  constexpr std::string_view kLetters = "ntr0\\'\"";
  constexpr std::array<char32_t, 7> kMeanings{'\n', '\t', '\r', 0, '\\', '\'', '"'};
  if (const auto found = kLetters.find(text[1]); found != std::string_view::npos) return {kMeanings[found], 2};
  if (!text.starts_with("\\u{")) return {};
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.data() + 3, text.data() + text.size(), value, 16);
  const auto length = static_cast<std::size_t>(end - text.data());
  if (error != std::errc() || !text.substr(length).starts_with('}') || !is_scalar_value(value)) return {};
  return {value, length + 1};
}

}  // namespace

std::vector<Token> tokenize(std::string_view text, std::uint32_t file, NestingGauge* gauge) {
  Lexer lexer(text, file, gauge);
  TextInput input(text.data(), text.size(), "");
  peg::parse<peg::star<Lexeme>, Emit>(input, lexer);
  return lexer.take();
}

Token operator_token(std::string_view run, Span span) {
  for (const auto& [unicode, ascii] : kAsciiForms) {
    if (run == unicode) run = ascii;
  }
  return {.kind = kind_of(run, kReservedOperators, Operator), .span = span, .text = run};
}

std::u32string unescape(std::string_view literal, Span span) {
  std::u32string characters;
  for (std::string_view rest = literal.substr(1, literal.size() - 2); !rest.empty();) {
    const CodePoint next = rest[0] == '\\' ? escape_at(rest) : first_code_point(rest);
    if (next.length == 0) {
      const std::uint32_t begin = span.begin + static_cast<std::uint32_t>(rest.data() - literal.data());
      fail({span.file, begin, begin + 2}, "unknown escape", {R"(the escapes are \n \t \r \0 \\ \' \" and \u{3bb})"});
    }
    characters += next.value;
    rest.remove_prefix(next.length);
  }
  return characters;
}

bool is_plain_name(std::string_view name) { return is_all<Word>(name) && kind_of(name, kReservedWords, Name) == Name; }

bool is_operator_name(std::string_view name) {
  if (!is_all<Symbols>(name)) return false;
  const Token token = operator_token(name, {});
  return token.kind == Operator && token.text == name;
}

bool is_numeral_name(std::string_view name) { return is_all<peg::plus<peg::digit>>(name); }

std::vector<std::string_view> item_words() {
  std::vector<std::string_view> words;
  for (const Spelling& word : kItemWords) words.push_back(word.text);
  return words;
}

TokenKind item_word_kind(std::string_view word) { return kind_of(word, kItemWords, Name); }

}  // namespace valley
