#include <gmock/gmock.h>
#include <unistd.h>

#include "lang/syntax/encoding.hpp"
#include "lang/syntax/nesting.hpp"
#include "lang/syntax/parser.hpp"
#include "lang/syntax/report.hpp"

namespace valley {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::IsEmpty;

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8U);
  }
  return bytes;
}

TEST(Encoding, ReadsFilesAsPeopleSaveThem) {
  EXPECT_EQ(decode("\xEF\xBB\xBF"
                   "a\r\nb\rc\n\x1A"),
            "a\nb\nc\n");
  EXPECT_EQ(decode("# caf\xE9 → x"), "# café → x");
  EXPECT_EQ(decode("\xFF\xFE\0\0a\0\0\0"s), "a");
  EXPECT_EQ(decode("\x80 \x93x\x94 \x9F"), "€ “x” Ÿ");
  EXPECT_EQ(decode(""), "");
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decode(utf16(u"\uFEFFλ → 𝔹\r\n", big_endian)), "λ → 𝔹\n");
    EXPECT_EQ(decode(utf16(u"f → x", big_endian)), "f → x");
  }
}

TEST(Encoding, NeverLetsMalformedTextThrough) {
  EXPECT_EQ(decode("\xC0\xAF"), "À¯");
  EXPECT_EQ(decode(utf16(std::u16string{0xFEFF, 0xD800, 'a'}, false)), "\uFFFDa");
}

TEST(Sources, CountColumnsInCharacters) {
  Sources sources;
  sources.add("a.vly", "x\r\nλλ y");
  EXPECT_EQ(sources.describe({0, 7, 8}), "a.vly:2:4");
  EXPECT_EQ(sources.text(sources.line_of({0, 7, 8})), "λλ y");
}

TEST(Sources, SayWhyAFileCannotBeRead) {
  std::error_code error;
  read_file(testing::TempDir() + "/no such file", error);
  EXPECT_EQ(error, std::errc::no_such_file_or_directory);
  read_file(testing::TempDir(), error);
  EXPECT_EQ(error, std::errc::is_a_directory);
}

TEST(Sources, AreReadUpToALimit) {
  const auto read = [](std::FILE* stream, std::size_t most) {
    std::error_code error;
    const std::string bytes = read_stream(stream, error, most);
    std::fclose(stream);
    EXPECT_TRUE(!error || error == std::errc::file_too_large);
    return error ? error.message() : bytes;
  };
  std::string text = "12345";
  EXPECT_EQ(read(fmemopen(text.data(), text.size(), "r"), 5), text);
  EXPECT_EQ(read(fmemopen(text.data(), text.size(), "r"), 4), "the limit is 1 GiB");
  EXPECT_EQ(read(std::fopen("/dev/zero", "r"), 1'000'000), "the limit is 1 GiB");
  std::FILE* sparse = std::tmpfile();
  ASSERT_EQ(ftruncate(fileno(sparse), kLargestFile + 1), 0);
  EXPECT_EQ(read(sparse, kLargestFile), "the limit is 1 GiB");
}

/// How many times `piece` can follow `start` before the gauge refuses it, up to twice the limit.
std::uint32_t repeats_allowed(const std::string& start, const std::string& piece) {
  NestingGauge gauge;
  tokenize(start, 0, &gauge);
  const std::string line = "_ " + piece;
  const std::vector<Token> tokens = tokenize(line, 0);
  std::uint32_t count = 0;
  try {
    for (; count < 2 * kDeepestNesting; ++count) {
      for (const Token& token : std::span(tokens).subspan(1)) gauge.add(token);
    }
  } catch (const SourceError& fault) {
    EXPECT_STREQ(fault.what(), "this is nested too deeply");
  }
  return count;
}

TEST(Nesting, IsLimitedWithOrWithoutBrackets) {
  for (const char* piece : {"s(", "[", "\\x -> ", "\\x, y -> ", "if a then b else ", "let x = y in ", "- ",
                            "x : ", "f(x, y) + ", "Int -> ", "1 + ("}) {
    EXPECT_EQ(repeats_allowed("f -> ", piece), kDeepestNesting) << piece;
  }
  EXPECT_EQ(repeats_allowed("f -> ", "----"), kDeepestNesting / 4);
  EXPECT_EQ(repeats_allowed("f -> \\", "x,y->\\"), kDeepestNesting - 1);
  EXPECT_EQ(repeats_allowed("f -> ", "if a == b then c + d else "), kDeepestNesting - 1);
  EXPECT_EQ(repeats_allowed("f -> let ", "x = y, "), kDeepestNesting - 1);
  EXPECT_EQ(repeats_allowed("f -> g(1)", "(1)"), kDeepestNesting);
}

TEST(Nesting, IsNotLength) {
  for (const char* piece : {"-1 + 2, ", "\\x->-x, ", "let x = 1, y = 2 in x, ", "if a then b else c, ", "a /\\ b, "}) {
    EXPECT_EQ(repeats_allowed("f -> [", piece), 2 * kDeepestNesting) << piece;
  }
  EXPECT_EQ(repeats_allowed("f -> 1", "\nf(x) -> x + 1 if x > 0"), 2 * kDeepestNesting);
}

TEST(Diagnostic, HasPlaceLineCaretAndNotes) {
  Sources sources;
  sources.add("a.vly", "one\n\tλ two\n");
  EXPECT_EQ(render({Severity::Warning, {0, 8, 11}, "odd", {"mend it"}}, sources),
            "a.vly:2:4: warning: odd\n   λ two\n     ^~~\n  mend it\n");
}

TEST(Diagnostic, CutsALongLineAroundTheFault) {
  Sources sources;
  sources.add("a", std::string(1000, 'a') + "!" + std::string(1000, 'b'));
  EXPECT_EQ(render({Severity::Error, {0, 1000, 1001}, "bad"}, sources),
            "a:1:1001: error: bad\n  ..." + std::string(50, 'a') + "!" + std::string(49, 'b') + "...\n" +
                std::string(55, ' ') + "^\n");
}

Notes suggest(std::string_view wrong) {
  Speller speller(wrong);
  for (const char* name : {"append", "length", "true", "xs"}) speller.consider(name);
  return speller.suggestion();
}

TEST(Speller, SuggestsOnlyWhatIsClose) {
  EXPECT_THAT(suggest("lenght"), ElementsAre("did you mean `length`?"));
  EXPECT_THAT(suggest("TRUE"), ElementsAre("did you mean `true`?"));
  EXPECT_THAT(suggest("ys"), IsEmpty());
  EXPECT_THAT(suggest("reverse"), IsEmpty());
}

/// Each item, with one space between its tokens.
std::vector<std::string> items_of(std::string_view text) {
  std::vector<Token> tokens = tokenize(text, 0);
  std::vector<std::string> items;
  for (const auto item : split_items(tokens)) {
    items.emplace_back();
    for (const Token& token : item) items.back().append(&token == item.data() ? "" : " ").append(token.text);
  }
  return items;
}

TEST(Tokens, CoverNamesOperatorsAndLiterals) {
  EXPECT_THAT(items_of("größe'1 x₁ `a b`→'\\''⊕⊕\"#\"\u00A0007 # rest"),
              ElementsAre("größe'1 x₁ a b -> '\\'' ⊕⊕ \"#\" 007"));
}

TEST(Layout, AnItemGoesOnWhileIndentedOrInBrackets) {
  EXPECT_THAT(items_of("a\n  b\n\n# c\n\td\ne [\nf,\ng\n]\nh"), ElementsAre("a b d", "e [ f , g ]", "h"));
}

TEST(Layout, TheMarginIsWhereTheFirstItemStands) {
  EXPECT_THAT(items_of("# c\n    a\n      b\n    c\n"), ElementsAre("a b", "c"));
  EXPECT_THAT(items_of("\u00A0\u00A0a\n  b"), ElementsAre("a", "b"));
}

TEST(Layout, AMissingBracketSpoilsOneItem) {
  EXPECT_THAT(items_of("f(x\ng(y)\nh)"), ElementsAre("f ( x", "g ( y )", "h )"));
}

std::string bracketed(const Syntax& syntax) {
  if (syntax.parts.empty()) return std::string(syntax.text);
  std::string text = syntax.form == Form::Negation ? "(neg" : "(";
  for (const Syntax* part : syntax.parts) text += (text == "(" ? "" : " ") + bracketed(*part);
  return text + ")";
}

/// The first part of the only item, with every nesting spelt out.
std::string parse(const std::string& text) {
  Operators operators;
  for (const char* name : {"+", "-"}) operators.set_fixity(name, {Associativity::Left, 6});
  operators.set_fixity("*", {Associativity::Left, 7});
  operators.set_fixity(":", {Associativity::Right, 5});
  operators.set_fixity("<", {Associativity::None, 4});
  operators.add_module("nat");
  Sources sources;
  std::vector<Token> tokens = tokenize(sources.text(sources.add("a", text)), 0);
  const Item item{split_items(tokens)[0], true};
  operators.learn_from(item.tokens);
  Arena arena;
  return bracketed(parse_item(item, operators, sources, arena)[0]);
}

TEST(Parser, NestsOperatorsByFixity) {
  EXPECT_EQ(parse("a - b - c * d : e : f"), "(: (- (- a b) (* c d)) (: e f))");
  EXPECT_EQ(parse("a * b @ c @ d"), "(* a (@ (@ b c) d))");
  EXPECT_THROW(parse("a < b < c"), SourceError);
}

TEST(Parser, AMinusSignBindsLikeSubtraction) {
  EXPECT_EQ(parse("-a * b + c"), "(+ (neg (* a b)) c)");
  EXPECT_EQ(parse("a * -b * c"), "(* (* a (neg b)) c)");
}

TEST(Parser, SplitsARunOnlyBeforeASignOrALambda) {
  EXPECT_EQ(parse("x*-y"), "(* x (neg y))");
  EXPECT_EQ(parse("x--y"), "(- x (neg y))");
  EXPECT_EQ(parse("f:\\x→-x"), "(: f (x (neg x)))");
  EXPECT_EQ(parse("x**y"), "(** x y)");
}

TEST(Parser, ALeftSideIntroducesItsOperator) {
  EXPECT_EQ(parse("x +- y -> x"), "(+- x y)");
  EXPECT_EQ(parse("x+-y -> x"), "(+ x (neg y))");
}

TEST(Parser, JoinsANameToItsModuleOnly) {
  EXPECT_EQ(parse("nat.double(a) nat.+ f.g"), "(. (nat.+ (nat.double a) f) g)");
}

TEST(Parser, AnItemWordIsANameElsewhere) {
  EXPECT_EQ(parse("eval eval(sort, data)"), "(eval sort data)");
  EXPECT_EQ(parse("sort(xs) -> xs"), "(sort xs)");
  EXPECT_EQ(parse("`check` -> 1"), "check");
}

}  // namespace
}  // namespace valley
