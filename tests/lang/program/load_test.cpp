// What the engines are given for a sound file.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "lang/program/show.hpp"
#include "tests/lang/loading.hpp"

namespace valley {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// The last symbol of that name, which is the file's own.
SymbolId id_of(const Program& program, std::string_view name) {
  for (auto i = static_cast<std::uint32_t>(program.signature.size()); i-- > 0;) {
    const Symbol& symbol = program.signature[SymbolId{i}];
    if (symbol.name == name && symbol.kind != SymbolKind::Closure) return SymbolId{i};
  }
  throw std::runtime_error("no such symbol");
}

const Rule& rule_of(const Program& program, SymbolId head) { return program.rules()[program.rules_of(head)[0]]; }

std::string type_of_f(const std::string& text) {
  const auto program = program_of(text);
  const Symbol& f = program->signature[id_of(*program, "f")];
  std::string shown;
  for (const Term parameter : f.parameters) shown += show_type(program->signature, parameter) + "; ";
  return shown + show_type(program->signature, f.result);
}

std::vector<std::string> names_of(const std::vector<Variable>& variables) {
  std::vector<std::string> names;
  for (const Variable& variable : variables) names.push_back(variable.name);
  return names;
}

TEST(Inference, FindsTheMostGeneralType) {
  EXPECT_EQ(type_of_f("f(g, xs) -> map(g, xs)"), "a -> b; List(a); List(b)");
  EXPECT_EQ(type_of_f("f(g, h) -> \\x -> g(h(x))"), "a -> b; c -> a; c -> b");
  EXPECT_EQ(type_of_f("f -> (id('a'), id(true))\nid(x) -> x"), "(Char, Bool)");
  EXPECT_EQ(type_of_f("f -> let id = \\x -> x in (id('a'), id(\"\"))"), "(Char, List(Char))");
  EXPECT_EQ(type_of_f("f([]) -> true\nf(_ : xs) -> g(xs)\ng(xs) -> not(f(xs))"), "List(a); Bool");
}

TEST(Inference, HoldsToASignature) {
  EXPECT_EQ(type_of_f("op f :: (Int -> a), [Int] -> List(a)\nf(g, xs) -> map(g, xs)"), "Int -> a; List(Int); List(a)");
  EXPECT_EQ(type_of_f("op f :: a -> Int\nf(x) -> f([x])"), "a; Int");
  EXPECT_EQ(type_of_f("op f :: (Int, Char) -> ()"), "(Int, Char); ()");
}

TEST(Numerals, TakeTheTypeOfTheirPlaceAndElseTheFilesOwn) {
  EXPECT_EQ(type_of_f("f -> 1"), "Int");
  EXPECT_EQ(type_of_f("data N = 0 | s(N)\nf -> (1, 1 + 1, [2, -1])"), "(N, Int, List(Int))");
  EXPECT_EQ(type_of_f("import nat\nf -> (1 + 1, 1 prelude.+ 1)"), "(Nat, Int)");
  EXPECT_EQ(type_of_f("data Bit = 0 | 1\nf -> (1, 2)"), "(Bit, Int)");
  EXPECT_EQ(type_of_f("sort R\nop 0, 1 :: R\nop (*) :: R, R -> R\nf(x) -> x * 1"), "R; R");
}

TEST(Numerals, StaySmallInExpressionsAndAreSpeltOutInPatterns) {
  const auto program = program_of("data N = 0 | s(N)\nf(2000) -> (1000, 1001)");
  const Rule& rule = rule_of(*program, id_of(*program, "f"));
  EXPECT_EQ(rule.left[0].size(), 2001U);
  EXPECT_EQ(rule.right[0].size(), 1001U);
  EXPECT_TRUE(rule.right[1].is(builtin::kNumeral));
}

TEST(Symbols, AnOperationIsAConstructorOnlyIfItBuildsASortAndHeadsNoRule) {
  const auto program = program_of("sort G\nop e, d :: G\nop p :: G -> Bool\nd -> e");
  EXPECT_THAT(program->signature[id_of(*program, "G")].constructors, ElementsAre(id_of(*program, "e")));
  EXPECT_TRUE(program->is_free(id_of(*program, "e")));
  EXPECT_EQ(program->signature[id_of(*program, "d")].kind, SymbolKind::Function);
  EXPECT_EQ(program->signature[id_of(*program, "p")].kind, SymbolKind::Function);
}

TEST(Symbols, ARuleHidesThePreludesNameButNotTheListConstructor) {
  const auto program = program_of("a + b -> a\nx : x : xs -> x : xs");
  EXPECT_TRUE(program->rules_of(builtin::kAdd).empty());
  EXPECT_EQ(program->signature[id_of(*program, "+")].fixity->precedence, 6);
  EXPECT_EQ(program->rules_of(builtin::kCons).size(), 1U);
}

TEST(Symbols, AnEquationDefinesAHeadThatNothingElseDoes) {
  EXPECT_EQ(type_of_f("f(x) = x + x"), "Int; Int");
  EXPECT_TRUE(program_of("x + 0 = x")->equations[0].left.is(builtin::kAdd));
}

TEST(Variables, AreNumberedFromLeftSideThroughConditionsAndHaveTypes) {
  const auto program = program_of("f(map, _, _) -> (b, a) if a <- map + 1, b = 'c'");
  const Rule& rule = rule_of(*program, id_of(*program, "f"));
  EXPECT_THAT(names_of(rule.variables), ElementsAre("map", "_", "_", "a", "b"));
  EXPECT_TRUE(rule.variables[0].type.is(builtin::kInt));
  EXPECT_TRUE(rule.variables[4].type.is(builtin::kChar));
}

TEST(Variables, OfAStatementAreInTheOrderOfTheText) {
  const auto program = program_of("(\\v -> v + y)(x) =? g(z), map(g, []) =? _r");
  EXPECT_EQ(program->statements[0].kind, Statement::Kind::Solve);
  EXPECT_THAT(names_of(program->statements[0].variables), ElementsAre("y", "x", "g", "z", "_r"));
}

TEST(Conditions, AMatchKeepsOnlyConstructorsAndNewVariables) {
  const auto program = program_of("f(x, p) -> y if (x, [y, y], abs(z)) <- p, x <- z");
  EXPECT_EQ(show_rule(*program, rule_of(*program, id_of(*program, "f"))),
            "f(x, p) -> y if (v'2, [y, v'4], v'5) <- p, v'2 = x, v'4 = y, v'5 = abs(z), x = z");
}

TEST(Lifting, PassesOnlyWhatIsCapturedAndKeepsALetShared) {
  const auto program = program_of("f(unused, y) -> let x = 0 ? 1 in x + x + y");
  const Term call = rule_of(*program, id_of(*program, "f")).right;
  EXPECT_EQ(program->signature[call.symbol()].origin, Origin::Let);
  ASSERT_EQ(call.arity(), 2U);
  EXPECT_TRUE(call[0].is(builtin::kChoice));
  EXPECT_THAT(names_of(rule_of(*program, call.symbol()).variables), ElementsAre("x", "y"));
}

TEST(Lifting, ALetDoesNotLookAtItsValue) {
  const auto program = program_of("f(p) -> let (a, b) = p in 1");
  EXPECT_TRUE(rule_of(*program, rule_of(*program, id_of(*program, "f")).right.symbol()).left[0].is_variable());
}

TEST(Lifting, ALambdaIsAClosureWhoseTargetTakesTheCapturedFirst) {
  const auto program = program_of("f(y) -> \\x -> x - y");
  const Symbol& closure = program->signature[rule_of(*program, id_of(*program, "f")).right.symbol()];
  ASSERT_EQ(closure.kind, SymbolKind::Closure);
  EXPECT_THAT(names_of(rule_of(*program, closure.target).variables), ElementsAre("y", "x"));
}

TEST(Statements, CarryTheirOptions) {
  const auto program = program_of(
      "prove x = y if x == y with timeout 0.5, memory \"2M\", limit all, trace, order lpo(i, (*)), strategy unit");
  const Options& options = program->statements[0].options;
  EXPECT_EQ(options.timeout, 0.5);
  EXPECT_EQ(options.memory, 2U << 20U);
  EXPECT_EQ(options.limit, Options::kAll);
  EXPECT_EQ(options.trace, true);
  EXPECT_EQ(options.order, "lpo(i, (*))");
  EXPECT_EQ(options.strategy, Strategy::Unit);
  EXPECT_EQ(program->statements[0].conditions.size(), 1U);
}

TEST(Options, RefuseWhatMakesNoSense) {
  Options options;
  for (const char* size : {"", "M", "0", "-1", "2X", "1e99", "99999999999T"})
    EXPECT_TRUE(parse_option("memory", size, options)) << size;
  for (const char* seconds : {"0", "-1", "nan", "1s"})
    EXPECT_TRUE(parse_option("timeout", seconds, options)) << seconds;
  EXPECT_FALSE(options.memory || options.timeout);
  EXPECT_FALSE(parse_option("memory", "1.5 GiB", options));
  EXPECT_EQ(options.memory, 3U << 29U);
}

TEST(Options, MergeOneByOne) {
  const Options merged = merge({.limit = 1}, {.steps = 2, .limit = 3});
  EXPECT_EQ(merged.limit, 1U);
  EXPECT_EQ(merged.steps, 2U);
}

TEST(Inputs, FormOneModule) {
  const Loaded loaded =
      load_valley(std::vector<Input>{{"a.vly", "eval f(1)"}, {"-e", "f(x) -> x\n(f)(2) with stats", true}});
  ASSERT_EQ(messages(loaded), "");
  ASSERT_EQ(loaded.program->statements.size(), 2U);
  EXPECT_EQ(loaded.program->statements[1].span.file, 1U);
  EXPECT_EQ(loaded.sources.text(loaded.program->statements[1].span), "(f)(2) with stats");
}

TEST(Inputs, CanBeUnfinished) {
  for (const char* text :
       {"f(x", "[1,\n2", "f(x) ->", "1 +", "if a then b", "let x = 1", "data T = a |", "f(x) -> 1 if"}) {
    EXPECT_TRUE(is_unfinished(text)) << text;
  }
  for (const char* text : {"", "1)", "f(x) -> 1 if x", "f -> 1 otherwise", "infixl 6 +", "(\"a", "1 # ("}) {
    EXPECT_FALSE(is_unfinished(text)) << text;
  }
}

TEST(Imports, AreReadOnceBesideTheImporterWithoutTheirStatements) {
  const Folder folder;
  folder.write("lib/base.vly", "data T = t\neval 1");
  folder.write("lib/ops.vly", "import \"base.vly\"\ninfixr 2 <+>\nt <+> x -> x");
  const Input main = folder.write("main.vly", "import \"lib/ops.vly\", \"./lib/base.vly\"\neval t <+> (base.t <+> 1)");
  const auto program = program_of(load_valley({&main, 1}));
  ASSERT_EQ(program->statements.size(), 1U);
  EXPECT_EQ(show(*program, program->statements[0].left), "t <+> t <+> 1");
}

TEST(Imports, RefuseThePrivateTheAmbiguousAndTheCircular) {
  const Folder folder;
  folder.write("a.vly", "private secret\nsecret(x) -> x\nboth(x) -> secret(x)");
  folder.write("b.vly", "both(x) -> x");
  folder.write("back.vly", "import \"main.vly\"");
  const auto said = [&](const std::string& text) {
    const Input main = folder.write("main.vly", text);
    return messages(load_valley({&main, 1}));
  };
  EXPECT_THAT(said("import \"a.vly\"\neval a.secret(1)"), HasSubstr("it is private to `a`"));
  EXPECT_THAT(said("import \"a.vly\", \"b.vly\"\neval both(1)"), HasSubstr("write `a.both` or `b.both`"));
  EXPECT_EQ(said("import \"a.vly\", \"b.vly\"\neval b.both(1)\nf(both) -> both"), "");
  EXPECT_THAT(said("import \"back.vly\""), HasSubstr("imports itself"));
}

TEST(Text, InACodePageDrawsAWarning) {
  EXPECT_THAT(messages(load_text("eval \"a\" ++ \"caf\xE9\"")), HasSubstr("1:13: warning: this text is not UTF-8"));
  EXPECT_EQ(messages(load_text("# caf\xE9\neval \"café\"")), "");
}

TEST(Size, TermsCanBeVeryDeepOrVeryLong) {
  constexpr std::size_t kCount = 100'000;
  for (const std::string& term :
       {repeated("some(", 500'000) + "x" + repeated(")", 500'000),
        repeated("fst(", kCount) + "x" + repeated(")", kCount), repeated("[", kCount) + repeated("]", kCount),
        "[" + repeated("1, ", kCount) + "1]", repeated("1 + ", kCount) + "1", repeated("1 : ", kCount) + "x",
        repeated("if x then 1 else ", kCount / 4) + "0", repeated("let x = x + 1 in ", kCount / 4) + "x",
        "\\x -> " + repeated("x + ", kCount) + "x"}) {
    const auto program = program_of("eval " + term);
    EXPECT_TRUE(show(*program, program->statements[0].left, program->statements[0].variables) == term)
        << term.substr(0, 40);
  }
}

TEST(Size, FunctionsCanBeMany) {
  std::string text = "f50000(x) -> x\nf(x) -> f0(x)\n";
  for (int i = 0; i < 50'000; ++i) text += fmt::format("f{}(x) -> f{}(x)\n", i, i + 1);
  EXPECT_EQ(type_of_f(text), "a; a");
}

}  // namespace
}  // namespace valley
