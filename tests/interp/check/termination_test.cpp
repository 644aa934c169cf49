#include "tests/interp/check/findings.hpp"

namespace valley::check {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::Not;

Finding terminating_trs(const std::string& rules, const std::string& more = "") {
  return terminating("(VAR x y z w) " + more + " (RULES " + rules + ")");
}

TEST(Termination, FollowsArgumentsThatSwapPlaces) {
  EXPECT_THAT(terminating(kNat + "f(s(x), y) -> f(y, x)"), IsYesBy("each cycle of calls lowers"));
}

TEST(Termination, FindsInterpretations) {
  EXPECT_THAT(
      terminating_trs("minus(x, 0) -> x  minus(s(x), s(y)) -> minus(x, y)  div(s(x), y) -> s(div(minus(x, y), y))"),
      IsYesBy("size of argument 1"));
  EXPECT_THAT(terminating_trs("a(a(x)) -> a(b(a(x)))  b(x) -> c(x)  c(a(x)) -> b(x)"), IsYes());
  EXPECT_THAT(terminating_trs("p(s(x)) -> x  f(s(x)) -> g(f(p(s(x))), f(p(s(x))))"), IsYes());

  EXPECT_THAT(terminating_trs("f(a, f(x, a)) -> f(f(a, x), a)  f(a, b) -> f(b, b)  f(b, a) -> f(a, a)"), IsYes());
}

TEST(Termination, UsesTheOrdersOfCompletion) {
  EXPECT_THAT(terminating_trs("f(g(x)) -> f(h(h(x)))  h(x) -> k(x, x)  k(x, y) -> x  k(x, y) -> y"),
              IsYesBy("reduction order"));
}

TEST(Termination, UncurriesApplicativeRules) {
  EXPECT_THAT(terminating_trs("a(a(minus, x), 0) -> x  a(a(minus, a(s, x)), a(s, y)) -> a(a(minus, x), y)  "
                              "a(a(div, a(s, x)), y) -> a(s, a(a(div, a(a(minus, x), y)), y))  "
                              "a(a(map, z), a(a(cons, x), y)) -> a(a(cons, a(z, x)), a(a(map, z), y))"),
              IsYesBy("uncurried"));
}

TEST(Termination, NarrowsCalls) {
  EXPECT_THAT(
      terminating_trs(
          "zero(0) -> t  zero(s(x)) -> f  p(0) -> 0  p(s(x)) -> x  loop(x) -> if(zero(x), x)  if(f, x) -> loop(p(x))"),
      IsYes());
}

TEST(Termination, RecognisesCounting) {
  for (const char* rules : {
           "f(n) -> if n <= 0 then 1 else n * f(n - 1)",
           "f(i, n) -> i : f(i + 1, n) if i <= n",
           "f(n) -> 0 if n < 2\nf(n) -> f(n - 1) + f(n - 2) otherwise",
           "f(a, 0) -> a\nf(a, b) -> f(b, mod(a, b)) otherwise",
           "f(n) -> f(div(n, 10)) if n > 0",
           "f(n, i) -> if i * i > n then i else f(n, i + 1)",
           "f(xs, i) -> if i < length(xs) then f(xs, i + 1) else i",
           "f(n) -> g(n + 1)\ng(n) -> f(n - 2) if n > 0",
           "f(n) -> if n == 0 then 0 else f(abs(n) - 1)",
           "f(a, b) -> if b - a <= 1 then a else (let m = div(a + b, 2) in f(a, m) + f(m, b))",
           "f(n, xs) -> (take(n, xs), drop(n, xs), range(1, n), between(1, n))",
           "import nat\nf(i, n) -> f(s(i), n) if i < n",
       }) {
    EXPECT_THAT(terminating(rules), IsYes()) << rules;
  }
}

TEST(Termination, CountsWithTheProgramsOwnArithmetic) {
  const std::string tests =
      "gt(0, y) -> false  gt(s(x), 0) -> true  gt(s(x), s(y)) -> gt(x, y)  "
      "minus(x, 0) -> x  minus(0, y) -> 0  minus(s(x), s(y)) -> minus(x, y)  ";
  EXPECT_THAT(terminating_trs(tests + "up(x, y) -> if(gt(x, y), x, y)  if(true, x, y) -> up(x, s(y))"),
              IsYesBy("lacks"));
  EXPECT_THAT(terminating_trs(tests + "up(x, y) -> if(gt(x, y), x, y)  if(false, x, y) -> up(x, s(y))"), Not(IsYes()));
  EXPECT_THAT(
      terminating_trs(tests + "d(x, y) -> if(gt(x, y), gt(y, 0), x, y)  if(true, true, x, y) -> d(minus(x, y), y)"),
      IsYes());
  EXPECT_THAT(terminating_trs(tests + "d(x, y) -> if(gt(x, y), x, y)  if(true, x, y) -> d(minus(x, y), y)"), IsNo());
  EXPECT_THAT(terminating("import nat\nd(x, y) -> s(d(x - y, y)) if x >= y, y > 0"), IsYes());
  EXPECT_THAT(terminating("import nat\nd(x, y) -> s(d(x - y, y)) if x >= y"), Not(IsYes()));
}

TEST(Termination, CountingNeedsABound) {
  for (const char* rules : {
           "f(0) -> 1\nf(n) -> n * f(n - 1) otherwise",
           "f(i, n) -> if i == n then 0 else f(i + 1, n)",
           "f(n) -> f(div(n, 2)) if n != 0",
           "f(n, d) -> f(n - d, d) if n > 0",
           "f(n) -> f(n - (0 ? 1)) if n > 0",
           // Lists have endless descending chains between two bounds.
           "f(x, z) -> f('a' : x, z) if 'a' : x < x, x > z",
           // A stuck call fails the test, and so takes the second rule for ever.
           "f(n) -> 0 if n <= 0\nf(n) -> f(n - 1) otherwise\nstart -> f(head([]))",
       }) {
    EXPECT_THAT(terminating(rules), Not(IsYes())) << rules;
  }
}

TEST(Termination, SeesThroughFunctionValues) {
  EXPECT_THAT(terminating("data Rose = rose([Rose])\nsize(rose(ts)) -> 1 + sum(map(size, ts))"), IsYes());
  EXPECT_THAT(
      terminating(
          "sort([]) -> []\nsort(x : xs) -> sort(filter(\\y -> y < x, xs)) ++ x : sort(filter(\\y -> y >= x, xs))"),
      IsYes());
  EXPECT_THAT(terminating("data Knot = knot((Knot -> Int))\nself(knot(f)) -> f(knot(f))\nomega -> self(knot(self))"),
              IsNo());
}

TEST(Termination, MindsWhatFunctionValuesCanDo) {
  const std::string down = "f(x) -> 0 if x <= 0\nf(x) -> f(x - 1) otherwise\n";
  for (const std::string& rules : std::vector<std::string>{
           "g(f, n) -> if f(n) > 0 then (if f(n) <= 0 then g(f, n) else 0) else 0\nmain -> g(\\x -> 1 ? -1, 0)",
           "f(g, n) -> g(\\m -> f(g, m)) + 1",
           "data D = d((D -> Int))\nself(d(f)) -> f(d(f))",
           down + "h(x) -> f(foldl(div, 1, [x, 1]))",
           down + "h(x) -> f(if abs == abs then 1 else 2)",
           down + "h(x) -> f(max(abs, abs)(x))",
           down + "ap(p, a) -> p(a, a)\nh(x) -> f(if ap((==), abs) then 1 else 2)",
           "data W(a) = w((a -> Int))\nf(w(g)) -> g(\\m -> f(w(g)) + m) + 1",
           "data W(a) = w((a -> Int))\ndata D = d(W(D))\nself(d(w(f))) -> f(d(w(f)))",
       }) {
    EXPECT_THAT(terminating(rules), Not(IsYes())) << rules;
  }
  EXPECT_THAT(terminating(down + "h(xs) -> map(f, filter(\\x -> x < 9, xs))"), IsYes());
}

TEST(Termination, DoubtsTypesByWhichAFunctionIsGivenItself) {
  for (const char* rules : {
           "data D = d(D -> Int)\nopen(d(f)) -> f",
           "data D = d(D -> Int)",
           "data A = a([B])\ndata B = b((Int, A) -> Int)",
           "sort S\nop box :: a -> S\nunbox(box(x)) -> x",
           "sort S\nop lam :: (S -> S) -> S\nop e :: S\nlam(f) -> e if f(e) = e\nbody(lam(f)) -> f",
       }) {
    EXPECT_THAT(terminating(rules), AllOf(IsUnknown(), Mentions("given itself"))) << rules;
  }
  EXPECT_THAT(terminating("data D = d(D -> Int)\ndouble(n) -> 2 * n"), Mentions("`double` terminates"));
  EXPECT_THAT(terminating("data S = leaf | more(Int -> S)\nnext(more(f)) -> f(0)"), IsYes());
  EXPECT_THAT(terminating("data P(a) = p([Char] -> [(a, [Char])])\nrun(p(f), text) -> f(text)"), IsYes());
}

TEST(Termination, AFunctionValueFromOutsideMayReturnAnything) {
  // These loop on `s`, and on `\x -> x & x`.
  EXPECT_THAT(terminating(kNat + "f(g, s(n)) -> f(g, g(n))"), Not(IsYes()));
  EXPECT_THAT(terminating("sort B\nop (&) :: B, B -> B with assoc, comm\nf(g, a & b) -> f(g, g(a))"), Not(IsYes()));
  EXPECT_THAT(terminating("import bag\nf(g, b) -> mapBag(g, filterBag(g, b))"), IsYes());
}

TEST(Termination, AFunctionValueFromOutsideMayChooseIfTheFileDoes) {
  const std::string rules = "g(f, n) -> if f(n) > 0 then (if f(n) <= 0 then g(f, n) else 0) else 0\n";
  EXPECT_THAT(terminating(rules), IsYes());
  EXPECT_THAT(terminating(rules + "eval g(\\x -> 1 ? -1, 0)"), Not(IsYes()));
  EXPECT_THAT(terminating(rules + "sign(x) -> 1 ? -1"), Not(IsYes()));
}

TEST(Termination, SaysWhenItTakesArgumentsToBeData) {
  EXPECT_THAT(terminating("f(n) -> 0 if n <= 0\nf(n) -> f(n - 1) otherwise"), IsYesBy("no stuck call"));
  EXPECT_THAT(terminating("f(n) -> f(n - 1) if n > 0"), AllOf(IsYes(), Not(Mentions("stuck"))));
}

TEST(Termination, SpeaksOfCountingOnlyWhereAnArgumentCounts) {
  EXPECT_THAT(terminating("f(n) -> f(n - 1) if n != 0"), Mentions("counting"));
  EXPECT_THAT(terminating("g([]) -> []\ng(x : xs) -> x : x : xs if x > 9\nf(a : b : ts) -> f(g(a + b : ts))"),
              AllOf(Not(IsYes()), Not(Mentions("counting"))));
}

TEST(Termination, NamesTheFunctionsInDoubt) {
  const Finding finding = terminating(
      "from(n) -> n : from(n + 1)\nnats -> from(0)\ntwice(xs) -> map(\\x -> 2 * x, xs)\n"
      "spin(xs) -> sum(map(\\x -> spin(xs), xs))");
  EXPECT_THAT(finding, AllOf(IsNo(), Mentions("`nats` depends on that"), Mentions("`twice` terminates")));
  EXPECT_THAT(finding.functions, ElementsAre("from", "spin"));
  EXPECT_THAT(finding.witnesses, AllOf(Contains("from(n)"), Contains("spin(x : y)")));
}

TEST(Termination, FindsLoopsThroughTests) {
  EXPECT_THAT(terminating("f(n) -> f(n) if n > 5").witnesses, ElementsAre("f(6)"));
  EXPECT_THAT(terminating("f(n) -> 0 if n > 0\nf(n) -> f(n * 2) otherwise"), IsNo());
  EXPECT_THAT(terminating("f(x) -> 0 if f(x) = 1"), AllOf(IsNo(), Mentions("testing a condition")));
  EXPECT_THAT(terminating_trs("f(x) -> g(y)"), IsNo());
}

TEST(Termination, ALoopMustBePossible) {
  // Each of these loops in the plain rules that stand for it.
  EXPECT_THAT(terminating("coin -> true ? false\nf(true, false, x) -> f(x, x, x)"), Not(IsNo()));
  EXPECT_THAT(terminating("f(0, 1, x) -> f(x, x, x)\nstart -> f(0, 1, 0 ? 1)"), Not(IsNo()));
  EXPECT_THAT(terminating("f(true) -> 0\nf(false) -> 1\nf(x) -> f(x) otherwise"), Not(IsNo()));
  EXPECT_THAT(terminating("(format MSTRS) (sort A) (sort B) (fun f (-> A A)) (fun g (-> B A)) (rule (f x) (g y))"),
              Not(IsNo()));
}

TEST(Termination, MindsTheSearchInACondition) {
  EXPECT_THAT(terminating("final(xs) -> x if _ ++ [x] = xs\nmember(xs) -> x if _ ++ [x] ++ _ = xs"), IsYes());
  EXPECT_THAT(terminating("f(xs) -> ys if reverse(ys) = xs"), IsUnknown());
  EXPECT_THAT(terminating("f(xs) -> ys if ys ++ xs = xs ++ ys"), IsUnknown());
}

TEST(Termination, UnravelsConditions) {
  EXPECT_THAT(terminating("split([]) -> ([], [])\nsplit(x : xs) -> (x : b, a) if (a, b) <- split(xs)\n"
                          "f(x : y : zs) -> f(x : a) ++ f(y : b) if (a, b) <- split(zs)"),
              IsYes());
}

TEST(TerminationModulo, MindsTheAxioms) {
  EXPECT_THAT(terminating_trs("f(a, b) -> f(b, a)"), IsYes());
  EXPECT_THAT(terminating_trs("f(a, b) -> f(b, a)", "(THEORY (C f))"), IsNo());
  EXPECT_THAT(terminating_trs("f(a, b) -> f(b, a)", "(THEORY (A f))"), Not(IsNo()));
  EXPECT_THAT(terminating_trs("g(f(a, b)) -> g(f(b, a))", "(THEORY (AC f))"), IsNo());
  // This loops only by rewriting a part of a sum.
  EXPECT_THAT(terminating_trs("f(a, b) -> c  f(c, d) -> f(f(a, d), b)", "(THEORY (AC f))"), IsNo());
}

TEST(TerminationModulo, HuetsExponential) {
  const std::string rules =
      "(VAR x y) (THEORY (AC + *)) (RULES E(+(x, y)) -> *(E(x), E(y))  E(0) -> 1  +(x, 0) -> x  *(x, 1) -> x)";
  EXPECT_THAT(terminating(rules), IsYes());
  EXPECT_THAT(confluent(rules), IsYes());
}

TEST(TerminationModulo, TheExamplesOfBachmairAndPlaisted) {
  const std::string group = "+(x, 0) -> x  +(x, i(x)) -> 0  i(0) -> 0  i(i(x)) -> x  i(+(x, y)) -> +(i(x), i(y))  ";
  const std::string times = "*(x, +(y, z)) -> +(*(x, y), *(x, z))  *(x, 0) -> 0  ";
  const std::string ring = group + times + "*(x, i(y)) -> i(*(x, y))  ";
  const auto expect_convergent = [](const std::string& sums, const std::string& rules) {
    const std::string text = "(VAR x y z) (THEORY (AC " + sums + ")) (RULES " + rules + ")";
    EXPECT_THAT(terminating(text), IsYes()) << rules;
    EXPECT_THAT(confluent(text), IsYes()) << rules;
  };
  expect_convergent("+", group);
  expect_convergent("+ *",
                    times +
                        "+(x, 0) -> x  *(x, 1) -> x  *(x, x) -> x  +(x, x) -> 0  or(x, y) -> +(*(x, y), +(x, y))  "
                        "implies(x, y) -> +(*(x, y), +(x, 1))  iff(x, y) -> +(+(x, y), 1)  not(x) -> +(x, 1)");
  // Example 8 is Huet's, and example 11 is about the rules of example 10.
  expect_convergent("+", ring + "*(+(x, y), z) -> +(*(x, z), *(y, z))  *(0, x) -> 0  *(i(x), y) -> i(*(x, y))");
  expect_convergent("+ *", ring + "*(x, 1) -> x");
  EXPECT_THAT(terminating_trs(
                  times + "i(x) -> *(c, x)  +(x, 0) -> x  +(x, *(c, x)) -> 0  +(1, c) -> 0  *(c, c) -> 1  *(x, 1) -> x",
                  "(THEORY (AC + *))"),
              IsYes());
}

TEST(TerminationModulo, UsesDependencyPairs) {
  EXPECT_THAT(terminating_trs("+(x, 0) -> x  +(x, s(y)) -> s(+(x, y))  -(x, 0) -> x  -(s(x), s(y)) -> -(x, y)  "
                              "div(s(x), y) -> s(div(-(x, y), y))  -(-(x, y), z) -> -(x, +(y, z))",
                              "(THEORY (AC +))"),
              IsYesBy("call"));
}

}  // namespace
}  // namespace valley::check
