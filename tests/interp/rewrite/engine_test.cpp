// What the rewriter makes of whole programs. Those in tests/programs run on it too.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "interp/rewrite/rewriter.hpp"
#include "tests/interp/rewrite/script.hpp"

namespace valley::test {
namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

constexpr std::uint64_t kSteps = 5'000'000;

Lines run(const std::string& rules, const std::string& statement) {
  const Loaded loaded = load_text(rules + "\n" + statement);
  return run_statement(*loaded.program, *make_rewriter(*loaded.program), loaded.program->statements.front(), kSteps);
}

std::string eval(const std::string& rules, const std::string& term) { return run(rules, "eval " + term).front(); }
Lines solve(const std::string& rules, const std::string& goal) { return run(rules, "solve " + goal); }

const std::string kLoops = R"(
data T = a | b | c
spin(n) -> spin(n + 1)
still -> still
slow(n, x) -> if n == 0 then x else slow(n - 1, x)
por(true, x) -> true
por(x, true) -> true
por(false, false) -> false
)";

const std::string kTowns = R"(
data Town = a | b | c | d
road(a, b) -> true
road(b, c) -> true
path(x, y) -> true if road(x, y)
path(x, y) -> true if road(x, z), path(z, y)
apart(x, y) -> false if path(x, y)
apart(x, y) -> true otherwise
)";

const std::string kGroup = R"(
sort G
op e, a, b :: G
op i :: G -> G
op (*) :: G, G -> G
e * x -> x
x * e -> x
i(x) * x -> e
x * i(x) -> e
i(e) -> e
i(i(x)) -> x
i(x) * (x * y) -> y
x * (i(x) * y) -> y
(x * y) * z -> x * (y * z)
i(x * y) -> i(y) * i(x)
)";

TEST(Reduction, GivesEachArgumentItsTurn) {
  EXPECT_EQ(eval(kLoops, "por(spin(0), slow(5000, true))"), "true");
  EXPECT_EQ(eval(kLoops, "por(por(still, spin(0)), por(spin(0), slow(5000, true)))"), "true");
}

TEST(Reduction, FindsAClashBehindAnArgumentThatNeverEnds) {
  const std::string rules = kLoops + "f(a, b) -> 1\nf(x, y) -> 2 otherwise";
  EXPECT_EQ(eval(rules, "f(spin(0), slow(5000, c))"), "2");
}

TEST(Reduction, KeepsTheOrderOfConflictingRulesHoweverLongItTakes) {
  EXPECT_EQ(eval(kLoops + "f(0) -> a\nf(n) -> b", "f(slow(20000, 0))"), "a");
  EXPECT_EQ(eval(kLoops + "f(n) -> a if slow(20000, true)\nf(n) -> b if true", "f(0)"), "a");
}

TEST(Reduction, AppliesAGuardedRuleWhileAnEarlierOneCannotBeMatched) {
  EXPECT_EQ(eval(kLoops + "f(a, n) -> 1 if n > 0\nf(x, n) -> 2 if n <= 0", "f(spin(0), 0)"), "2");
}

TEST(Reduction, SharesArgumentsAndConstants) {
  EXPECT_EQ(eval("double(x) -> x * 2 - x + x", "head(drop(64, iterate(double, 1))) with steps 2000"),
            "18446744073709551616");
  EXPECT_EQ(eval("fibs -> 0 : 1 : zipWith((+), fibs, tail(fibs))", "head(drop(50, fibs)) with steps 2000"),
            "12586269025");
}

TEST(Reduction, DoesNotShareAConstantThatChooses) {
  EXPECT_EQ(eval("coin -> 0 ? 1\none(1) -> true", "one(coin + coin)"), "true");
}

TEST(Reduction, WaitsWithOtherwiseForAnUnknown) {
  const std::string rules =
      "f(x) -> 1 if head(x) = 0\nf(x) -> 2 otherwise\ng(x) -> 1 if x = (0, 0)\ng(x) -> 2 otherwise";
  EXPECT_EQ(eval(rules, "(f(us), f([u]), f(1 : us), f([]))"), "(f(us), f([u]), 2, 2)");
  EXPECT_EQ(eval(rules, "(g((u, 0)), g((u, 1)))"), "(g((u, 0)), 2)");
}

TEST(Reduction, RulesOutByARepeatedVariableBesideAnUnknown) {
  const std::string rules = "f(x, 0, x) -> 1\nf(x, y, z) -> 2 otherwise";
  EXPECT_EQ(eval(rules, "(f(1, u, 2), f(1, u, 1))"), "(2, f(1, u, 1))");
}

TEST(Reduction, DoesNotPassAGuardThatIsUndecided) {
  const std::string rules = "f(n) -> 1 if n > 0, f(n - 1) == 1\nf(n) -> 0 otherwise";
  EXPECT_EQ(eval(rules, "f(u)"), "f(u)");
  EXPECT_THAT(solve(rules, "f(n) =? 0"), ElementsAre("n = _1 where f(_1) =? 0", "end"));
}

TEST(Reduction, SearchesAllRulesForAValue) {
  EXPECT_EQ(eval("coin -> true ? false\nf -> head([]) if coin\nf -> 1 if not(coin)", "f"), "1");
}

TEST(Reduction, SearchesConditionsEvenWhereThereIsNoValue) {
  EXPECT_EQ(eval("f -> 1 if false ? true\nf -> 2 otherwise", "(head([]), f, 3 ? 4)"), "(head([]), 1, 3)");
}

TEST(Reduction, ShowsNoValueThatRestsOnAConstraint) {
  EXPECT_EQ(eval("f(x) -> y if y != x", "f(0)"), "f(0)");
  EXPECT_EQ(eval("f(x) -> x if y != x", "f(0)"), "0");
}

TEST(Reduction, EncapsulatesTheSearchOfACondition) {
  EXPECT_EQ(eval(kTowns, "(apart(a, c), apart(c, a), apart(a, u))"), "(false, true, apart(a, u))");
  EXPECT_THAT(solve("f(x) -> 1 if (0 ? 1) == x\nf(x) -> 2 otherwise", "f(1) =? y"), ElementsAre("y = 1", "end"));
}

TEST(Reduction, TriesFurtherSolutionsOfAConditionForAValue) {
  const std::string rules = "member(xs) -> x if _ ++ x : _ = xs\nbig(n) -> n if n > 2";
  EXPECT_EQ(eval(rules, "big(member([1, 2, 3, 4]))"), "3");
  EXPECT_EQ(eval(rules, "big(member([1, 2]))"), "big(1)");
}

TEST(Reduction, LeavesACallStuckWhoseConditionWaitsForEver) {
  const std::string rules = "f(x) -> y if y > x\ng(1) -> true\ng(x) -> false otherwise";
  EXPECT_EQ(eval(rules, "g(f(0))"), "g(f(0))");
}

TEST(Reduction, NumbersOpenVariablesAfterTheUnknowns) { EXPECT_EQ(eval("f(x) -> (x, y) if y = z", "f(u)"), "(u, _1)"); }

TEST(Reduction, EndsAtEachLimit) {
  EXPECT_EQ(eval(kLoops, "spin(0) with steps 100"), "step limit");
  EXPECT_EQ(eval(kLoops, "por(still, not(still)) with steps 100"), "step limit");
  EXPECT_EQ(eval("ones -> 1 : ones", "ones == ones with steps 20"), "step limit");
  EXPECT_EQ(eval("grow(n) -> 1 + grow(n + 1)", "grow(0) with memory \"8M\""), "memory limit");
  EXPECT_EQ(eval("f(n) -> f(n * n) if n > 0", "f(2) with memory \"1M\""), "memory limit");
  EXPECT_EQ(eval(kLoops, "still"), "loop");
  EXPECT_EQ(eval("x -> x + 1", "x"), "loop");
}

TEST(Reduction, LooksUpLongTablesOfRules) {
  std::string rules = "f(n) -> 0 otherwise\n";
  for (int n = -50; n <= 50; ++n) rules += fmt::format("f({}) -> {}\n", n, n + 100);
  EXPECT_EQ(eval(rules, "map(f, [-7, 0, 2 * 3, 51, head([]), u])"), "[93, 100, 106, 0, 0, f(u)]");
  EXPECT_THAT(solve(rules, "f(x) =? 97"), ElementsAre("x = -3", "end"));
}

TEST(Reduction, CollectsGarbage) { EXPECT_EQ(eval(kLoops, "slow(100000, a) with memory \"8M\""), "a"); }

TEST(Reduction, GoesDeeperThanTheUsualStack) { EXPECT_EQ(eval("", "foldr((+), 0, range(1, 100000))"), "5000050000"); }

TEST(LazyNarrowing, KeepsAnswersGeneralWhereNoArgumentIsNeeded) {
  EXPECT_THAT(solve(kLoops, "por(x, y)"), ElementsAre("x = true, y = _1", "x = _1, y = true", "end"));
}

TEST(LazyNarrowing, GoesDepthFirstInTheOrderOfTheRules) {
  EXPECT_THAT(solve("data T = a | b | c\nf(c) -> 1\nf(a) -> 2", "f(x) =? _ with search depth"),
              ElementsAre("x = c", "x = a", "end"));
}

TEST(LazyNarrowing, SurvivesLeftRecursionWithoutVariables) {
  const std::string rules = "near(x, y) -> true if near(y, x)\nnear(1, 2) -> true";
  EXPECT_THAT(solve(rules, "near(2, 1)"), ElementsAre("yes", "end"));
}

TEST(LazyNarrowing, NarrowsThroughOtherwise) {
  EXPECT_THAT(solve(kTowns, "apart(b, x)"), UnorderedElementsAre("x = a", "x = b", "x = d", "end"));
  EXPECT_THAT(solve("same(x, x) -> true\nsame(x, y) -> false otherwise", "same(x, y) =? r"),
              ElementsAre("x = _1, y = _1, r = true", "x = _1, y = _2, r = false where _1 != _2", "end"));
}

TEST(LazyNarrowing, TurnsAWaitingConditionIntoAConstraint) {
  EXPECT_THAT(solve("f(x) -> 1 if x > 0", "f(x) =? y"), ElementsAre("x = _1, y = 1 where _1 > 0", "end"));
}

TEST(LazyNarrowing, DropsAnswersThatExhaustAnEnumeration) {
  EXPECT_THAT(solve("", "x != y, y != z, x != z, (true || x)"), ElementsAre("end"));
  EXPECT_THAT(solve("", "x != y, y != z, (true || x)"), ElementsAre(testing::HasSubstr("where"), "end"));
}

TEST(LazyNarrowing, OrdersAVariableAgainstAConstructor) {
  EXPECT_THAT(solve(kLoops, "x < c"), ElementsAre("x = a", "x = b", "end"));
}

TEST(LazyNarrowing, FindsNoFiniteValueInACycle) {
  EXPECT_THAT(solve("ones -> 1 : ones", "ones =? x"), ElementsAre("end"));
}

TEST(LazyNarrowing, DoesNotClaimToCoverABranchThatLoops) {
  EXPECT_THAT(solve(kLoops, "(still ? a) =? x"), ElementsAre("x = a", "loop"));
}

TEST(LazyNarrowing, TreatsTheConstantsOfASortAsOpenEnded) {
  const std::string rules = "sort P\nop tom, ann :: P\ntall(tom) -> true\ntall(p) -> false otherwise";
  EXPECT_THAT(solve(rules, "tall(p) =? r"),
              ElementsAre("p = tom, r = true", "p = _1, r = false where _1 != tom", "end"));
}

TEST(TheoryNarrowing, SolvesInAGroup) {
  EXPECT_THAT(solve(kGroup, "x * a =? b with limit 1"), ElementsAre("x = b * i(a)"));
  EXPECT_THAT(solve(kGroup, "a * x * b =? e with limit 1"), ElementsAre("x = i(a) * i(b)"));
  EXPECT_THAT(solve(kGroup, "x * y =? a, i(y) =? b with limit 1"), ElementsAre("x = a * b, y = i(b)"));
}

TEST(TheoryNarrowing, FindsThePlantedSolutionOfRandomEquations) {
  std::mt19937 random(1);
  const std::function<std::string(int)> word = [&](int depth) -> std::string {
    if (depth == 0) return random() % 2 == 0 ? "a" : "b";
    const std::string first = word(depth - 1);
    return random() % 3 == 0 ? "i(" + first + ")" : "(" + first + " * " + word(depth - 1) + ")";
  };
  for (int round = 0; round < 30; ++round) {
    const std::string before = word(round % 2);
    const std::string planted = word(round % 3);
    const std::string after = word(1);
    const std::string goal = fmt::format("{0} * i(x) * {2} =? {0} * i({1}) * {2}", before, planted, after);
    EXPECT_THAT(solve(kGroup, goal + " with limit 1"), ElementsAre("x = " + eval(kGroup, planted))) << goal;
  }
}

TEST(TheoryNarrowing, EndsWhereSimplificationSettlesTheGoal) {
  EXPECT_THAT(solve(kGroup, "x * i(x) =? a"), ElementsAre("end"));
  EXPECT_THAT(solve(kGroup, "i(x * y) * x =? z"), ElementsAre("x = _1, y = _2, z = i(_2)", "end"));
}

TEST(TheoryNarrowing, MixesWithArithmeticAndChoices) {
  const std::string rules = kGroup + "power(x, n) -> if n == 0 then e else x * power(x, n - 1)\nsquare(x) -> x * x";
  EXPECT_THAT(solve(rules, "n =? between(1, 3), power(a, n) =? a * a"), ElementsAre("n = 2", "end"));
  EXPECT_THAT(solve(rules, "square(a ? b) =? x"), UnorderedElementsAre("x = a * a", "x = b * b", "end"));
  EXPECT_THAT(solve(rules, "x * a != e, x =? (e ? i(a))"), ElementsAre("x = e", "end"));
}

TEST(TheoryNarrowing, SolvesWithRulesOnConstructors) {
  const std::string rules = "data Z = zero | up(Z) | down(Z)\nup(down(x)) -> x\ndown(up(x)) -> x";
  EXPECT_THAT(solve(rules, "up(up(x)) =? zero"), ElementsAre("x = down(down(zero))", "end"));
}

TEST(TheoryNarrowing, TakesNoStuckCallForAValueOfData) {
  const std::string rules = "op lock, open :: Int -> Int\nopen(lock(m)) -> m";
  EXPECT_THAT(solve(rules, "open(lock(x)) =? 3"), ElementsAre("x = 3", "end"));
  EXPECT_THAT(solve(rules, "open(1) =? x"), ElementsAre("end"));
}

std::optional<std::string> reason(const std::string& text) {
  const Loaded loaded = load_text(text);
  return needs_rewriter(*loaded.program, loaded.program->statements.front());
}

TEST(NeedsRewriter, LooksAtWhatTheGoalReaches) {
  const std::string rules = "rev(rev(x)) -> x\nf(x) -> map(\\y -> rev(y), x)\nsame(x, x) -> true\n";
  EXPECT_EQ(reason(rules + "solve f(x) =? [1]"), "the rules for `rev` are not constructor-based");
  EXPECT_EQ(reason(rules + "solve same(x ++ [1], y)"), std::nullopt);
  EXPECT_EQ(reason(rules + "eval f([1])"), std::nullopt);
  EXPECT_EQ(reason(kGroup + "solve [a] =? x"), "the goal is over the sort `G`");
  EXPECT_EQ(reason(kGroup + "solve [1] =? x"), std::nullopt);
}

Lines trace(const std::string& text) {
  const Loaded loaded = load_text(text);
  const Statement& statement = loaded.program->statements.front();
  Lines lines;
  const auto engine = make_rewriter(*loaded.program, [&](const Step& step) {
    lines.push_back(show_step(*loaded.program, step, statement.variables, &loaded.sources));
  });
  run_statement(*loaded.program, *engine, statement, kSteps);
  return lines;
}

TEST(Trace, ShowsRuleAndPositionWithSharing) {
  EXPECT_THAT(trace("double(x) -> x + x\neval [double(1 + 2)]"),
              ElementsAre("double(x) (test.vly:1) at 1  ==>  [1 + 2 + (1 + 2)]", "(+) at 1.1  ==>  [3 + 3]",
                          "(+) at 1  ==>  [6]"));
}

TEST(Trace, IndentsTheStepsOfAConditionAndCutsCycles) {
  EXPECT_THAT(trace("f(x) -> 1 if x > 0\neval f(2)"),
              ElementsAre("  (>) at left  ==>  true =? true", "f(x) (test.vly:1) at root  ==>  1"));
  EXPECT_THAT(trace("ones -> 1 : ones\neval head(ones)").front(), testing::EndsWith("head(1 : ones)"));
}

TEST(Trace, ShowsTheUnifierOfANarrowingStep) {
  EXPECT_THAT(
      trace("f([]) -> 0\nf(y : _) -> y\nsolve f(x) =? 1"),
      ElementsAre("f([]) (test.vly:1) at left with x := []  ==>  0 =? 1",
                  "f(y : _) (test.vly:2) at left with x := _1 : _2  ==>  _1 =? 1", "unify with _1 := 1  ==>  1 =? 1"));
  EXPECT_THAT(trace(kGroup + "solve i(x) =? a with limit 1"),
              testing::Contains("i(i(x)) (test.vly:11) at left with x := i(_1)  ==>  _1 =? a"));
}

}  // namespace
}  // namespace valley::test
