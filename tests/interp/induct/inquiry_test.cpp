// What is proved and what is refuted, and what is said of it.
#include <gmock/gmock.h>

#include "tests/interp/induct/bench.hpp"

namespace valley::induct {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::StartsWith;

void expect_proved(const std::string& definitions, const std::string& claim, const std::string& mention = "goal: ") {
  const Finding finding = inquire(definitions, claim);
  EXPECT_EQ(finding.state, State::Proved) << claim << "\n" << finding.text;
  EXPECT_THAT(finding.text, HasSubstr(mention));
}

void expect_refuted(const std::string& definitions, const std::string& claim, const std::string& opening) {
  const Finding finding = inquire(definitions, claim, 20);
  EXPECT_EQ(finding.state, State::Disproved) << claim;
  EXPECT_THAT(finding.text, StartsWith(opening));
}

TEST(Induction, ShowsEachCaseAsAChain) {
  EXPECT_EQ(inquire(kNumbers, "x + 0 = x").text, R"(goal: x + 0 = x
  by induction on x
  case x = 0
      0 + 0
    = 0   by +
  case x = s(x')
      s(x') + 0
    = s(x' + 0)   by +
    = s(x')       by the induction hypothesis
)");
}

TEST(Induction, GeneralisesStuckSubgoals) {
  expect_proved(kLists, "rev(rev(xs)) = xs", "lemma 1: rev(xs ++ [x]) = x : rev(xs)");
  expect_proved(kLists, "sorted(isort(xs))", "sorted(insert(x, xs)) if sorted(xs)");
  expect_proved(kNumbers, "x + s(x) = s(x + x)");
  expect_proved(kNumbers, "x * y = y * x");
}

TEST(Induction, ExploresForWhatAnAccumulatorHolds) {
  expect_proved(kLists, "reverse(xs) = rev(xs)", "reverseOnto(xs, ys)");
  expect_proved(kLists, "length(xs ++ ys) = length(xs) + length(ys)", "by arithmetic");
}

TEST(Induction, SplitsOnConditionsAndFunctionValues) {
  expect_proved(kLists, "count(x, isort(xs)) = count(x, xs)");
  expect_proved(kLists, "len(filter(p, xs)) <= len(xs)", "case p(x) = true");
  expect_proved("", "map(f, map(g, xs)) = map(\\x -> f(g(x)), xs)");
  expect_proved(kNumbers, "le(x, z) if le(x, y), le(y, z)", "this cannot be");
}

TEST(Induction, FollowsRecursionThatIsNotStructural) {
  expect_proved(kLists, "len(copies(n, x)) = n if n >= 0", "the calls that copies(n, x) makes");
  expect_proved(kLists +
                    "data Rose = rose([Rose])\nsize(rose(ts)) -> 1 + sizes(ts)\n"
                    "sizes([]) -> 0\nsizes(t : ts) -> size(t) + sizes(ts)",
                "size(t) > 0");
  expect_proved("total(0) -> 0\ntotal(n) -> n + total(n - 1) if n > 0", "2 * total(n) = n * (n + 1) if n >= 0");
}

TEST(Induction, UsesOtherwiseWhereTheOtherRulesFail) {
  const std::string rules =
      "same(x, x) -> true\nsame(x, y) -> false otherwise\n"
      "short(xs) -> false if _ : _ : _ <- xs\nshort(xs) -> true otherwise\n"
      "sign(0) -> 0\nsign(n) -> 1 if n > 0\nsign(n) -> -1 otherwise";
  expect_proved(rules, "same(x, y) = same(y, x)");
  expect_proved(rules, "short(xs) if short(x : xs)");
  expect_proved(rules, "sign(0 - n) = 0 - sign(n)");
}

TEST(Induction, KnowsArithmeticAndOrder) {
  expect_proved("", "(x + y) * (x - y) = x * x - y * y");
  expect_proved("", "mod(x, 2) < 2");
  expect_proved("data S = e | p(S)\nsize(e) -> 0\nsize(p(s)) -> 1 + size(s)", "size(s) >= 0");
  expect_proved("", "max(x, max(y, z)) = max(max(x, y), z)");
  expect_proved("", "xs <= xs ++ ys");
}

TEST(Induction, UsesTheRulesOfConstructors) {
  expect_proved(
      "data Z = z | up(Z) | down(Z)\nup(down(x)) -> x\ndown(up(x)) -> x\n"
      "neg(z) -> z\nneg(up(x)) -> down(neg(x))\nneg(down(x)) -> up(neg(x))",
      "neg(neg(x)) = x");
}

TEST(Induction, LooksIntoLargeNumerals) {
  expect_proved(kNumbers, "s(2999) = 3000", "by numeral");
  expect_proved(kNumbers + "double(n) -> n + n", "le(1000000000000, 1000000000000 + n) || le(2, 3000 + n)");
  expect_proved(kNumbers, "5000 + 0 = 5000");
  expect_refuted(kNumbers, "s(2999) = 3001", "left:  3000\nright: 3001");
}

TEST(Induction, EvaluatesAClaimThatIsTooLongForAChain) {
  expect_proved("fib(n) -> if n < 2 then n else fib(n - 1) + fib(n - 2)", "fib(20) = 6765", "both sides give 6765");
}

TEST(Induction, SaysWhenAVariableStandsForNothing) {
  const std::string streams =
      "data Stream = more(Int, Stream)\nfirst(more(n, _)) -> n\nsecond(more(_, s)) -> first(s)\n"
      "skip(more(_, s)) -> skip(s)";
  expect_proved(streams, "skip(s) = 1", "note: `Stream` has no finite values, so `s` stands for nothing");
  expect_proved(streams, "map(skip, ss) = map(\\s -> skip(s), ss)", "so `ss` is taken to hold none");
  EXPECT_THAT(inquire(kNumbers, "x + 0 = x").text, testing::Not(HasSubstr("note")));
}

TEST(Counterexample, MayHoldTheCharactersThatAreWrittenAndTheirNeighbours) {
  expect_refuted("", "c >= 'a'", "c = '`'\n");
  expect_refuted("digit(c) -> '0' <= c && c <= '9'", "digit(c) if '0' <= c, c < ';'", "c = ':'\n");
  expect_refuted("", "cs != \"Hello, World!\"", "cs = \"Hello, World!\"\n");
}

TEST(Counterexample, IsSoughtWithinTheLimitOnSteps) {
  const auto program = loaded("data N = z | s(N)\nup(n) -> up(s(n))\nprove up(z) = z");
  // It adds up the steps that the machine is allowed.
  struct Counting : Evaluator {
    Counting(const Program& extended, std::uint64_t& total) : machine(make_machine(extended)), allowed(total) {}
    Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& own) override {
      allowed += own.limits().steps;
      return machine->evaluate(term, unknowns, results, own);
    }
    std::unique_ptr<Answers> solve(const Statement& goal, Search search, TermStore& results, Budget& own) override {
      return machine->solve(goal, search, results, own);
    }
    std::unique_ptr<Evaluator> machine;
    std::uint64_t& allowed;
  };
  std::uint64_t allowed = 0;
  Budget budget({.steps = 1000});
  Inquiry inquiry(
      *program, program->statements[0], {},
      [&](const Program& extended) { return std::make_unique<Counting>(extended, allowed); }, budget);
  inquiry.start();
  EXPECT_THROW(inquiry.advance(), LimitReached);
  EXPECT_LT(allowed, 300'000U);
}

TEST(Counterexample, IsASmallestOne) {
  expect_refuted(kNumbers, "le(x * x, 40 + x)", "x = 7\nleft:  false\nright: true\n");
  expect_refuted(kLists, "rev(xs) = xs", "xs = [0, 1]\nleft:  [1, 0]\n");
  expect_refuted(kLists, "sorted(xs ++ ys) if sorted(xs), sorted(ys)", "xs = [1], ys = [0]");
  expect_refuted("", "x < 100000", "x = 100000\n");
  expect_refuted("", "c != 'q'", "c = 'q'\n");
  expect_refuted("", "1 + 1 = 3", "left:  2\nright: 3\n");
}

TEST(Counterexample, MayBeAFunctionOrAStuckCall) {
  expect_refuted("", "filter(p, xs) = xs", "p = \\x -> false, xs = [0]");
  expect_refuted("", "length(tail(xs)) <= length(xs)",
                 "xs = []\nleft:  length(tail([])) <= 0\nright: true\na call is stuck");
}

TEST(Counterexample, IsFoundByNarrowingWhereTestsCannotReach) {
  expect_refuted("data Base = a | c | g | t", "xs != [g, a, t, t, a, c, a, g, a, t, t, a, c, a, t]",
                 "xs = [g, a, t, t, a");
}

TEST(Unknown, TellsWhatWasTestedAndWhereItStuck) {
  const Finding finding = inquire(kNumbers + "up(0) -> 0\nup(s(n)) -> up(s(s(n)))", "up(n) * m = 0", 1);
  EXPECT_EQ(finding.state, State::Open);
  EXPECT_THAT(finding.text, ContainsRegex("no counterexample among [0-9]+ values? tested\nstuck in the case n = "));
  EXPECT_THAT(finding.text, HasSubstr("`up` is not shown to be total and terminating"));
}

TEST(Unknown, DoesNotSuggestTheClaimAsItsOwnLemma) {
  const Finding finding =
      inquire(kLists +
                  "collatz(n) -> n <= 1 || collatz(if mod(n, 2) == 0 then div(n, 2) else 3 * n + 1)\n"
                  "ends(n) -> collatz(n)",
              "ends(n)", 1);
  EXPECT_EQ(finding.state, State::Open);
  EXPECT_THAT(finding.text, testing::Not(ContainsRegex("first\n  collatz.[a-z].\n")));
}

TEST(Inquiry, DrawsValuesOfBoundedSize) {
  std::string types = "data T30 = a | b\nf(n0) -> true\nf(x) -> true otherwise\n";
  for (int i = 0; i < 30; ++i)
    types += fmt::format("data T{0} = n{0} | t{0}(T{1}, T{1}, T{1}, T{1}, T{1}, T{1}, T{1}, T{1})\n", i, i + 1);
  EXPECT_EQ(inquire(types, "f(x)").state, State::Proved);
}

TEST(Inquiry, NeedsNoTestsWhereEveryValueIsHuge) {
  std::string types = "data T40 = a | b\nf(t0(_, _)) -> true\n";
  for (int i = 0; i < 40; ++i) types += fmt::format("data T{0} = t{0}(T{1}, T{1})\n", i, i + 1);
  EXPECT_EQ(inquire(types, "f(x)").state, State::Proved);
}

}  // namespace
}  // namespace valley::induct
