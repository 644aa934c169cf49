// Orthogonality, exhaustiveness and confluence, and what a proof by induction may assume.
#include "interp/check/guarantees.hpp"
#include "tests/interp/check/findings.hpp"

namespace valley::check {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::Not;

TEST(Orthogonality, NamesTheTwoRulesAndTheTerm) {
  const Finding finding = orthogonal(kNat + "f(0, y) -> 0\nf(x, s(y)) -> y\n");
  EXPECT_THAT(finding, AllOf(IsNo(), Mentions("`f(0, y) -> 0`"), Mentions("`f(x, s(y)) -> y`")));
  EXPECT_THAT(finding.witnesses, ElementsAre("f(0, s(y))"));
  EXPECT_THAT(finding.functions, ElementsAre("f"));
}

TEST(Orthogonality, TrustsNoExclusionWhereAStepCanSpoilACondition) {
  // `k(f(a))` rewrites to `d` and to `e`, so the last rule applies to it.
  EXPECT_THAT(
      orthogonal("(format CTRS oriented)(fun f 1)(fun k 1)(fun h 1)(fun a 0)(fun b 0)(fun c 0)(fun d 0)(fun e 0)"
                 "(rule a b)(rule (f x) c (= x a))(rule (k (f b)) d)(rule (k c) e)"
                 "(rule (h x) (h x) (= x d) (= x e))"),
      AllOf(IsUnknown(), Mentions("spoil")));
}

TEST(Orthogonality, AllowsTrivialOverlapsAndOtherwise) {
  EXPECT_THAT(orthogonal("or(true, x) -> true\nor(x, true) -> true\nor(x, y) -> false otherwise"), IsYes());
  EXPECT_THAT(orthogonal("f(0) -> 1 otherwise\nf(x) -> 2 otherwise"), IsNo());
  EXPECT_THAT(orthogonal("same(x, x) -> true"), IsNo());
}

TEST(Orthogonality, SeesThatConditionsExcludeEachOther) {
  EXPECT_THAT(orthogonal("f(x, y) -> 1 if x < y\nf(x, y) -> 2 if x == y\nf(x, y) -> 3 if y < x"), IsYes());
  EXPECT_THAT(orthogonal("f(0) -> 1\nf(n) -> 2 if n > 0 && n < 9\nf(n) -> 3 if not(n <= 8) || n < 0"), IsYes());
  EXPECT_THAT(orthogonal("f(xs) -> 0 if [] <- reverse(xs)\nf(xs) -> x if x : _ <- reverse(xs)"), IsYes());
  EXPECT_THAT(orthogonal("f(n) -> 0 if 2 * n > 6\nf(n) -> 1 if n < 4"), IsYes());
  EXPECT_THAT(orthogonal("f(n) -> 0 if n >= 17\nf(n) -> 1 if n <= 17").witnesses, ElementsAre("f(17)"));
}

TEST(Orthogonality, AConditionWithSeveralValuesExcludesNothing) {
  const std::string rules = "p(x) -> true\np(x) -> false\nf(x) -> 0 if p(x) = true\nf(x) -> 1 if p(x) = false\n";
  EXPECT_THAT(orthogonal(rules).functions, ElementsAre("p", "f"));
}

TEST(Exhaustiveness, ListsLeftSidesThatCanBePastedIn) {
  const std::string rules = kNat + "f(0, []) -> 0\nf(s(s(n)), x : xs) -> n\n";
  const Finding finding = exhaustive(rules);
  EXPECT_THAT(finding.witnesses, ElementsAre("f(0, _ : _)", "f(1, _)", "f(s(s(_)), [])"));
  std::string mended = rules;
  for (const std::string& left : finding.witnesses) mended += left + " -> 0\n";
  EXPECT_THAT(exhaustive(mended), IsYes());
  EXPECT_THAT(orthogonal(mended), IsYes());
}

TEST(Exhaustiveness, UnderstandsComplementaryConditions) {
  EXPECT_THAT(exhaustive("f(0) -> 0\nf(n) -> 1 if n > 0\nf(n) -> 2 if n < 0"), IsYes());
  EXPECT_THAT(exhaustive("f(x, x) -> 0\nf(x, y) -> 1 if x != y"), IsYes());
  EXPECT_THAT(exhaustive("f(p, x) -> 0 if p(x)\nf(p, x) -> 1 if not(p(x))"), IsYes());
  EXPECT_THAT(exhaustive("f(xs) -> 0 if [] <- reverse(xs)\nf(xs) -> x if x : _ <- reverse(xs)"), IsYes());
  EXPECT_THAT(exhaustive("f(n) -> 0 if mod(n, 2) == 0\nf(n) -> 1 if mod(n, 2) == 1"), IsYes());
  EXPECT_THAT(exhaustive("f(n) -> 1 if n > 40\nf(n) -> 2 if n < 40").witnesses, ElementsAre("f(40)"));
}

TEST(Exhaustiveness, ConditionsMustHaveAValue) {
  const std::string both = "f(x) -> 0 if p(x) = true\nf(x) -> 1 if p(x) = false\n";
  EXPECT_THAT(exhaustive(both + "p(0) -> true").functions, ElementsAre("f", "p"));
  EXPECT_THAT(exhaustive(both + "p(x) -> div(1, x) > 0").witnesses, ElementsAre("f(0)"));
  EXPECT_THAT(exhaustive(both + "p(x) -> not(p(x))"), IsUnknown());
  EXPECT_THAT(exhaustive("f(x) -> 0 if div(1, x) > 0\nf(x) -> 1 if div(1, x) <= 0").witnesses, ElementsAre("f(0)"));
}

TEST(Exhaustiveness, ValuesAreInNormalForm) {
  const std::string integers = "data Z = zero | up(Z) | down(Z)\nup(down(x)) -> x\ndown(up(x)) -> x\n";
  const std::string start = integers + "f(zero) -> 0\nf(down(x)) -> 0\nf(up(zero)) -> 0\n";
  EXPECT_THAT(exhaustive(start + "f(up(up(x))) -> 0"), IsYes());
  EXPECT_THAT(exhaustive(start).witnesses, ElementsAre("f(up(up(_)))"));
}

TEST(Exhaustiveness, WorksModuloAC) {
  const std::string bag =
      "sort Bag\nop empty :: Bag\nop one :: Int -> Bag\nop (+) :: Bag, Bag -> Bag with assoc, comm\n"
      "x + empty -> x\nsize(empty) -> 0\nsize(one(x)) -> 1\n";
  EXPECT_THAT(exhaustive(bag + "size(rest + one(x)) -> size(rest)"), IsYes());
  EXPECT_THAT(exhaustive(bag), IsNo());
  // A sum is a value even if its symbol is no constructor.
  const std::string sums = "data S = e | a\nop (+) :: S, S -> S with assoc, comm\nx + e -> x\nf(e) -> 0\nf(a) -> 1\n";
  EXPECT_THAT(exhaustive(sums).functions, ElementsAre("f"));
  EXPECT_THAT(exhaustive(sums + "a + a -> a"), IsYes());
  EXPECT_THAT(exhaustive(sums + "f(a + x) -> f(x)"), IsYes());
}

TEST(Exhaustiveness, CoversWhatIsUsedAndWhatIsOnlyDeclared) {
  EXPECT_THAT(exhaustive("first(xs) -> head(xs)").witnesses, ElementsAre("head([])"));
  EXPECT_THAT(exhaustive("op todo :: Int -> Int").witnesses, ElementsAre("todo(_)"));
  EXPECT_THAT(exhaustive("f(xs) -> map(\\[x] -> x, xs)").functions, ElementsAre("f"));
  EXPECT_THAT(exhaustive("f(x) -> x\neval head([])"), IsYes());
}

TEST(Confluence, FollowsFromOrthogonalityWithoutTermination) {
  EXPECT_THAT(confluent("from(n) -> n : from(n + 1) if n > 0\nfrom(n) -> [] if n <= 0"), IsYesBy("orthogonal"));
}

TEST(Confluence, JoinsConditionalPairsUnderTheirConditions) {
  EXPECT_THAT(confluent("big(x, y) -> x if x >= y\nbig(x, y) -> y if y >= x"), IsYesBy("critical pair"));
  EXPECT_THAT(confluent("f(x) -> g(x) if x > 1\nf(x) -> 1 if x > 2\ng(x) -> 1 if x > 0"), IsYes());
  EXPECT_THAT(confluent("f(x) -> 0 if x >= 5\nf(x) -> 1 if x <= 5").witnesses, ElementsAre("f(5)", "0", "1"));
}

TEST(Confluence, EqualValuesAreNotEnoughForAnUnknown) {
  EXPECT_THAT(confluent("f(x) -> x + 1\nf(x) -> 1 + x"), Not(IsYes()));
}

TEST(Confluence, SidesThatJoinNeedNotBeNumbers) {
  // With `div(1, 0)` for both, the results are distinct normal forms.
  EXPECT_THAT(confluent("f(x, y) -> x + 0 if x + 1 = y + 1\nf(x, y) -> x if x + 1 = y + 1"), Not(IsYes()));
  EXPECT_THAT(confluent("f(x, y) -> x + 0 if x + 1 == y + 1\nf(x, y) -> x if x + 1 == y + 1"), IsYes());
}

TEST(Confluence, AJoinConditionNeedsTermination) {
  // Bergstra and Klop: no overlaps, yet `c(b)` has the normal forms `e` and `c(e)`.
  const std::string rules = "(CONDITIONTYPE JOIN) (VAR x) (RULES c(x) -> e | x == c(x)  b -> c(b))";
  EXPECT_THAT(orthogonal(rules), IsYes());
  EXPECT_THAT(confluent(rules), Not(IsYes()));
  EXPECT_THAT(confluent("(CONDITIONTYPE JOIN) (VAR x y) (RULES f(x, y) -> a | f(y, x) == g(x)  g(x) -> b)"),
              IsYesBy("no endless series of steps"));
}

TEST(Confluence, UsesTheShapeOfCriticalPairs) {
  EXPECT_THAT(confluent("(VAR x) (RULES f(a) -> g(b, b)  a -> c  f(c) -> g(b, b)  h(x) -> g(x, h(x)))"),
              IsYesBy("parallel closed"));
}

TEST(Confluence, SplitsIntoParts) {
  EXPECT_THAT(confluent("(VAR x) (RULES eq(x, x) -> true  from(x) -> cons(x, from(s(x))))"),
              IsYesBy("share no symbol"));
  EXPECT_THAT(
      confluent(kNat + "from(n) -> n : from(s(n))\n0 + y -> y\ns(x) + y -> s(x + y)\nx + s(y) -> s(x + y)\nx + 0 -> x\n"
                       "(x + y) + z -> x + (y + z)"),
      IsYesBy("commute"));
}

TEST(Confluence, TwoCopiesOfOneTextDoNotDiverge) {
  EXPECT_THAT(confluent("f(x) -> if x then 1 else 2\nf(x) -> if x then 1 else 2"), Not(IsNo()));
  EXPECT_THAT(confluent("f -> \\x -> x\nf -> \\x -> x"), Not(IsNo()));
  EXPECT_THAT(confluent("f(x) -> if x then 1 else 2\nf(x) -> if x then 1 else 3").witnesses,
              ElementsAre("f(false)", "2", "3"));
}

TEST(Confluence, ChoicesAndSearchesDiverge) {
  EXPECT_THAT(confluent("coin -> 0 ? 1").witnesses, ElementsAre("coin", "0", "1"));
  EXPECT_THAT(confluent("member(xs) -> x if _ ++ [x] ++ _ = xs"), IsNo());
}

TEST(Confluence, WorksModuloAC) {
  const std::string sums = "(VAR x y) (THEORY (AC plus)) (RULES plus(x, 0) -> x  plus(x, i(x)) -> 0 ";
  EXPECT_THAT(confluent(sums + ")"), IsNo());
  EXPECT_THAT(confluent(sums + "i(0) -> 0  i(i(x)) -> x  i(plus(x, y)) -> plus(i(x), i(y)))"), IsYes());
  // Only the extended rules overlap.
  EXPECT_THAT(confluent("(THEORY (AC f)) (RULES f(a, b) -> d  f(a, c) -> e)"), IsNo());
  EXPECT_THAT(confluent("(VAR x y) (THEORY (C f)) (RULES f(x, y) -> x)"), IsNo());
  EXPECT_THAT(confluent("(THEORY (A f)) (RULES f(a, b) -> d  f(b, c) -> e)"), Not(IsYes()));
}

TEST(Equations, AreLeftOutWithANote) {
  EXPECT_THAT(terminating("sort T\nop f :: T, T -> T\nf(x, y) = f(y, x)"), IsYesBy("1 equation has no direction"));
  EXPECT_THAT(terminating("(VAR x y) (THEORY (EQUATIONS f(x, y) == f(y, x))) (RULES f(a, b) -> f(b, a))"), IsUnknown());
}

TEST(Limits, LeaveTheAnswerUnknown) {
  const auto program =
      read_rules(kNat + "minus(x, 0) -> x\nminus(s(x), s(y)) -> minus(x, y)\nquot(s(x), y) -> quot(minus(x, y), y)");
  const std::atomic<bool> is_interrupted = true;
  EXPECT_EQ(find(Property::Termination, *program, {.interrupt = &is_interrupted}).limit, Limit::Interrupt);
  EXPECT_EQ(find(Property::Confluence, *program, {.seconds = -1}).limit, Limit::Time);
  const Finding finding = find(Property::Termination, *program, {.steps = 1});
  EXPECT_THAT(finding, IsUnknown());
  EXPECT_EQ(finding.limit, Limit::Steps);
}

/// "ttd" for a term that is terminating, total and deterministic, with `-` for what is not shown.
std::string guarantee_of(const std::string& rules, const std::string& term) {
  const auto program = read_rules(rules + "\neval " + term);
  Budget budget;
  const Term subject = program->statements[0].left;
  const Guarantee found = guarantees_of(*program, {&subject, 1}, budget).of(subject);
  return {found.terminating ? 't' : '-', found.total ? 't' : '-', found.deterministic ? 'd' : '-'};
}

TEST(Guarantees, SpeakOfAllThatATermCalls) {
  const std::string rules =
      "loop(x) -> loop(x)\nfirst(xs) -> head(xs)\ncoin -> 0 ? 1\nflip(x) -> x + coin\n"
      "gcd(a, b) -> if b == 0 then a else gcd(b, mod(a, b))\nratio(a, b) -> div(a, b)\n";
  EXPECT_EQ(guarantee_of(rules, "map(\\x -> div(x, 2), range(1, n))"), "ttd");
  EXPECT_EQ(guarantee_of(rules, "gcd(a, b)"), "ttd");
  EXPECT_EQ(guarantee_of(rules, "map(loop, xs)"), "-td");
  EXPECT_EQ(guarantee_of(rules, "first(xs)"), "t-d");
  EXPECT_EQ(guarantee_of(rules, "ratio(a, b)"), "t-d");
  EXPECT_EQ(guarantee_of(rules, "if c then div(1, b) else 0"), "t-d");
  EXPECT_EQ(guarantee_of(rules, "flip(x)"), "tt-");
}

}  // namespace
}  // namespace valley::check
