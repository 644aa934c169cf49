#include "lang/program/show.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "lang/term/modulo.hpp"
#include "tests/lang/loading.hpp"

namespace valley {
namespace {

std::string shown(const std::string& term, const std::string& declarations = "") {
  const auto program = program_of(declarations + "\neval " + term);
  return show(*program, program->statements[0].left, program->statements[0].variables);
}

TEST(Show, GivesBackWhatWasWritten) {
  for (const char* term :
       {"([1, 2], [], (), 'a', \"a'\\\"\\n\\u{7f}λ\", '\\'')", "1 : 2 : rest", "('a' : x) : y", "['a', c]",
        "-123456789012345678901234567890", "(0 - 1, -x, -(-x), 2 * -3, (-2) * 3)", "foldr((+), 0, map(abs, xs))",
        "`odd name` + `if`", "(\\x, (y, _) -> x)(1, p)", "(if c then abs else \\x -> x)(1)",
        "let (q, r) = p in let s = q in (r, s)", "1 + if c then 2 else 3", "(let x = 1 in x) + 2"}) {
    EXPECT_EQ(shown(term), term);
  }
}

TEST(Show, PrefersTheShortForms) {
  EXPECT_EQ(shown("('a' : ['b'], (1 + 2) + (3 * 4), (+)(1, 007))"), "(\"ab\", 1 + 2 + 3 * 4, 1 + 7)");
  EXPECT_EQ(shown("(s(s(0)), s(s(5000)), s(s(n)))", "data N = 0 | s(N)"), "(2, 5002, s(s(n)))");
}

TEST(Show, QualifiesANameThatTheFileHides) {
  const char* term = "(prelude.abs(1) prelude.+ 2, abs(1) + 2, (prelude.+))";
  EXPECT_EQ(shown(term, "abs(x) -> x\na + b -> a"), term);
}

TEST(Show, WritesAFlatSumAsBinaryApplications) {
  const auto flat = [](const std::string& term, Notation notation = Notation::Valley) {
    const auto program = program_of(
        "sort S\nop a, b, c :: S\nop (-) :: S, S -> S\nop (+), (&), (~), f :: S, S -> S with assoc, comm\n"
        "infixr 7 &\ninfix 4 ~\neval " +
        term);
    program->notation = notation;
    return show(*program, Modulo(Theories(program->signature), program->terms).canonical(program->statements[0].left));
  };
  EXPECT_EQ(flat("c + (b + (a - b)) + a"), "a + b + c + (a - b)");
  EXPECT_EQ(flat("((c + b + a) & b) & a"), "a & b & (a + b + c)");
  EXPECT_EQ(flat("a - (c + b + a)"), "a - (a + b + c)");
  EXPECT_EQ(flat("((c ~ b) ~ a) ~ a"), "a ~ (a ~ (b ~ c))");
  EXPECT_EQ(flat("f(f(c, b), f(a, a)) + a"), "a + f(a, f(a, f(b, c)))");
  EXPECT_EQ(flat("f(f(c, b), f(a, a)) - a", Notation::Prefix), "-(f(a, f(a, f(b, c))), a)");
}

TEST(Show, AFilesOwnMinusSign) {
  EXPECT_EQ(shown("(-)(a + b) + -(a)", "sort G\nop (+) :: G, G -> G\nop (-) :: G -> G"), "-(a + b) + -a");
}

TEST(Show, RenamesABoundVariableOnlyWhereItWouldCapture) {
  const auto program = program_of("eval \\x -> x + y");
  const Term closure = program->statements[0].left;
  EXPECT_EQ(show(*program, closure, std::vector<Variable>{{"x"}}), "\\x' -> x' + x");
  EXPECT_EQ(show(*program, closure), "\\x -> x + _1");
  EXPECT_EQ(shown("(x, \\x -> x)"), "(x, \\x -> x)");
}

TEST(Show, SpellsOutANumeralWhoseZeroHasAName) {
  const auto program = program_of("data N = z | s(N)\neval s(z)");
  const Term one = program->statements[0].left;
  TermStore& terms = program->terms;
  const Term term = terms.apply(one.symbol(), {terms.apply(builtin::kNumeral, {terms.integer(99'999), one[0]})});
  for (const Notation notation : {Notation::Valley, Notation::Prefix}) {
    program->notation = notation;
    EXPECT_TRUE(show(*program, term) == repeated("s(", 100'000) + "z" + repeated(")", 100'000));
    EXPECT_EQ(show(*program, terms.apply(builtin::kNumeral, {terms.integer(0), one[0]})), "z");
    EXPECT_EQ(show_briefly(*program, terms.apply(builtin::kNumeral, {terms.integer(INT64_MAX), one[0]}), {}, 4),
              "s(s(...");
  }
}

TEST(Show, RulesEquationsAndGoals) {
  const auto program =
      program_of("f(x) -> y if x > 0, [y] <- [x], y = x otherwise\nf(x) = x if x < 0\nf(x) =? 1, x != 2");
  EXPECT_EQ(show_rule(*program, program->rules().back()), "f(x) -> y if x > 0, [y] <- [x], y = x otherwise");
  EXPECT_EQ(show_equation(*program, program->equations[0]), "f(x) = x if x < 0");
  EXPECT_EQ(show_goal(*program, program->statements[0].conditions[0]), "f(_1) =? 1");
  EXPECT_EQ(show_goal(*program, program->statements[0].conditions[1]), "_1 != 2");
}

// The parser is the printer's oracle. The terms are ground, so that equal terms of one program are one node.
class ReadingBack : public testing::Test {
 protected:
  static constexpr const char* kOperators =
      "infixr 8 ^\ninfixr 7 %\ninfix 6 ~\ninfixr 6 &\ninfixl 2 $\nop (^), (%), (~), (&), ($) :: Int, Int -> Int\nop k "
      ":: Int\n";

  std::string random_term(int depth) {
    const auto choice = random_() % (depth == 0 ? 3 : 12);
    if (choice < 3) return choice == 0 ? "k" : choice == 1 ? "2" : "(-3)";
    const std::string first = random_term(depth - 1);
    if (choice == 3) return first == "(-3)" || first.starts_with("(-") ? first : fmt::format("(-{})", first);
    const char name = "+-*^%~&$"[choice - 4];
    return fmt::format("({} {} {})", first, name, random_term(depth - 1));
  }

  static bool read_alike(const std::string& one, const std::string& other) {
    const Loaded loaded = load_text(fmt::format("{}eval {}\neval {}", kOperators, one, other));
    return loaded.program && loaded.program->statements[0].left == loaded.program->statements[1].left;
  }

 private:
  std::mt19937 random_{3};
};

TEST_F(ReadingBack, GivesTheSameTermAndNeedsEveryParenthesis) {
  for (int round = 0; round < 300; ++round) {
    const std::string full = random_term(3);
    const std::string text = shown(full, kOperators);
    ASSERT_TRUE(read_alike(full, text)) << full << " is shown as " << text;
    std::vector<std::size_t> open;
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (text[i] == '(') open.push_back(i);
      if (text[i] != ')') continue;
      ASSERT_FALSE(read_alike(full, std::string(text).erase(i, 1).erase(open.back(), 1))) << text << " at " << i;
      open.pop_back();
    }
  }
}

}  // namespace
}  // namespace valley
