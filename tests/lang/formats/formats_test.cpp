#include <gmock/gmock.h>

#include "lang/formats/load.hpp"
#include "lang/program/show.hpp"
#include "tests/lang/loading.hpp"

namespace valley {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Ten lines.
const std::string kDeclarations = R"(REC-SPEC Numbers % unary
SORTS Nat Bool
CONS
  d0 : -> Nat
  s : Nat -> Nat
  true : -> Bool
OPNS
  plus : Nat Nat -> Nat
VARS
  N M' M"1 : Nat
)";

Loaded load_one(const Input& input) { return load({&input, 1}); }
Loaded load_spec(const std::string& rest) { return load_one({"a.rec", kDeclarations + rest + "\nEND-SPEC"}); }

std::vector<std::string> terms_of(const Program& program) {
  std::vector<std::string> terms;
  for (const Statement& statement : program.statements)
    terms.push_back(show(program, statement.left, statement.variables));
  return terms;
}

TEST(Format, IsToldByExtensionAndElseByContent) {
  EXPECT_EQ(format_of("A.REC", ""), Format::Rec);
  EXPECT_EQ(format_of("a.vly", "REC-SPEC"), Format::Valley);
  EXPECT_EQ(format_of("-", "% a comment\n\n  REC-SPEC A"), Format::Rec);
  EXPECT_EQ(format_of("a.txt", "; a comment\n(format TRS)"), Format::Ari);
  EXPECT_EQ(format_of("a", "(VAR x)"), Format::Trs);
  EXPECT_EQ(format_of("a", "# a comment\nf(x) -> x"), Format::Valley);
  EXPECT_EQ(format_of("a", "#"), Format::Valley);
}

TEST(Rec, ReadsTermsInAnyLayout) {
  const Loaded loaded = load_spec("EVAL d0 plus (d0;\n  s( % inner\n s(d0)))\n\u00A0plus(plus(N, d0), s(N))");
  EXPECT_EQ(messages(loaded), "");
  EXPECT_THAT(terms_of(*loaded.program), ElementsAre("d0", "plus(d0, s(s(d0)))", "plus(plus(N, d0), s(N))"));
  EXPECT_EQ(loaded.sources.text(loaded.program->statements[0].span), "d0");
}

TEST(Rec, ReadsConditionsAndNumbersTheirVariablesBeforeThoseOfTheRightSide) {
  const auto program = program_of(load_spec("RULES plus(N, d0) -> M' if M\"1 -><- N and-if M' ->/<- d0"));
  const Rule& rule = program->rules()[0];
  EXPECT_EQ(show_rule(*program, rule), "plus(N, d0) -> M' if M\"1 = N, M' != d0");
  EXPECT_EQ(rule.conditions[1].kind, Condition::Kind::Differ);
  EXPECT_EQ(rule.right.variable(), 2U);
  EXPECT_EQ(show_type(program->signature, rule.variables[2].type), "Nat");
}

TEST(Rec, ConsAreTheConstructorsOfTheirSort) {
  const auto program = program_of(load_spec("EVAL plus(d0, d0)"));
  const Term term = program->statements[0].left;
  EXPECT_EQ(program->signature[term.symbol()].kind, SymbolKind::Function);
  EXPECT_TRUE(program->signature.peano(term[0].symbol()));
}

TEST(Rec, FurtherInputsHoldTerms) {
  const auto program =
      program_of(load(std::vector<Input>{{"-", kDeclarations}, {"-e", "eval s(d0)", true}, {"-e", "d0", true}}));
  EXPECT_THAT(terms_of(*program), ElementsAre("s(d0)", "d0"));
}

TEST(Rec, IncludesFromBesideTheFileAndFromTheLibrary) {
  const Folder folder;
  folder.write("REC-LIB/base.rec", "SORTS S\nCONS\n");
  folder.write("REC/more.rec", "b : -> S");
  const auto program = program_of(load_one(
      folder.write("REC/a.rec", "REC-SPEC A : Base Base\n a : -> S\n #include \"more.rec\"\nEVAL a b\nEND-SPEC")));
  EXPECT_THAT(terms_of(*program), ElementsAre("a", "b"));
  EXPECT_THAT(messages(load_one(folder.write("loop.rec", "#include \"loop.rec\""))), HasSubstr("includes itself"));
}

TEST(Rec, ExplainsEachFault) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"EVAL pluss(d0, d0)", "11:6: error: `pluss` is not declared"},
           {"EVAL s(d0, d0)", "11:6: error: `s` takes 1 argument, but is given 2"},
           {"EVAL s(true)", "11:8: error: expected a term of sort `Nat`, but this has sort `Bool`"},
           {"EVAL s(d0 d0)", "11:11: error: expected `,` or `)`, found `d0`"},
           {"RULES N -> d0", "11:7: error: a left side cannot be a variable"},
           {"RULES s(N) -> true", "both sides must have the same sort"},
           {"RULES s(N) -> N if N -> N", "expected `-><-` or `->/<-`"},
           {"OPNS f : Natt -> Nat", "11:10: error: unknown sort `Natt`"},
           {"OPNS s : -> Nat", "declared twice"},
           {"#include \"missing.rec\"\nEVAL lost", "cannot read `missing.rec`"},
           {"META\nprint 1", "does not run it"}}) {
    const Loaded loaded = load_spec(text);
    EXPECT_EQ(loaded.program, nullptr);
    EXPECT_EQ(loaded.diagnostics.size(), 1U) << messages(loaded);
    EXPECT_THAT(messages(loaded), HasSubstr(words));
  }
}

TEST(Rec, GoesOnAfterAFault) { EXPECT_EQ(load_spec("EVAL\nx\nd0\ns(\n)\ny").diagnostics.size(), 3U); }

TEST(Rec, EveryBeginningOfAFileEitherLoadsOrSaysWhyNot) {
  const std::string text = kDeclarations + "RULES plus(N, d0) -> N if N ->/<- d0 and-if N -><- N\nEVAL s(d0)\nEND-SPEC";
  for (std::size_t length = 0; length < text.size(); ++length) {
    ASSERT_NE(messages(load_one({"a.rec", text.substr(0, length)})), "") << length;
  }
}

TEST(Rec, TermsCanBeVeryDeep) {
  const std::string term = repeated("plus(", 500'000) + "d0" + repeated(", d0)", 500'000);
  EXPECT_TRUE(terms_of(*program_of(load_spec("EVAL " + term)))[0] == term);
}

}  // namespace
}  // namespace valley
