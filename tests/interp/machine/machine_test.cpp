#include "interp/machine/machine.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "interp/machine/fairness.hpp"
#include "interp/machine/warming.hpp"
#include "interp/native/native.hpp"
#include "lang/program/show.hpp"
#include "tests/interp/rewrite/script.hpp"

namespace valley {
namespace {

using test::Lines;
using testing::ElementsAre;
using testing::UnorderedElementsAre;

constexpr std::uint64_t kMiB = std::uint64_t{1} << 20U;
/// Ends a test that would otherwise run for ever.
constexpr std::uint64_t kMostSteps = 100'000'000;

constexpr const char* kRules = R"(
data Nat = z | s(Nat)
data Tree = leaf | fork(Tree, Int, Tree)

spin(n) -> spin(n + 1)
count(n, total) -> if n == 0 then total else count(n - 1, total + 1)
cost(n) -> count(n, 0)
power(n) -> if n == 0 then 1 else 3 * power(n - 1)
from(n) -> n : from(n + 1)

nat(n) -> if n == 0 then z else s(nat(n - 1))
int(z) -> 0
int(s(n)) -> 1 + int(n)
add(z, y) -> y
add(s(x), y) -> s(add(x, y))

insert(x, leaf) -> fork(leaf, x, leaf)
insert(x, fork(l, y, r)) -> if x < y then fork(insert(x, l), y, r) else fork(l, y, insert(x, r))
items(leaf) -> []
items(fork(l, x, r)) -> items(l) ++ x : items(r)
slope(n) -> if n == 0 then leaf else fork(slope(n - 1), n, leaf)

por(true, _) -> true
por(_, true) -> true
por(false, false) -> false

pick(x : xs) -> (x, xs) ? (let (y, ys) = pick(xs) in (y, x : ys))
permute([]) -> []
permute(x : xs) -> y : permute(ys) if (y, ys) <- pick(x : xs)
member(x, xs) -> true if _ ++ x : _ = xs
member(_, _) -> false otherwise
)";

struct Outcome {
  /// The normal form, or the answers and then `end` if there are no more.
  Lines lines;
  Usage usage;
  std::optional<Limit> limit;
};

void run_statement(const Program& program, const Statement& statement, Evaluator& machine, Budget& budget,
                   Lines& lines) {
  TermStore results(&program.terms);
  if (statement.kind == Statement::Kind::Eval) {
    const Term result = machine.evaluate(statement.left, statement.variables.size(), results, budget);
    return lines.push_back(show(program, result, statement.variables));
  }
  const auto answers = machine.solve(statement, statement.options.search.value_or(Search::Fair), results, budget);
  while (lines.size() < statement.options.limit.value_or(kMostSteps)) {
    const std::optional<Answer> answer = answers->next();
    lines.push_back(answer ? test::show_answer(program, statement, *answer) : "end");
    if (!answer) return;
  }
}

/// Runs the statements of a text that may use the rules above, as bytecode. Native code must then do the same.
class Workbench {
 public:
  explicit Workbench(const std::string& text, const MachineSettings& settings = {})
      : loaded_(test::load_text(kRules + text)),
        bytecode_(make_machine(*loaded_.program, settings)),
        native_(make_native_machine(*loaded_.program, settings)) {}

  Outcome run_next(const Limits& limits = {.steps = kMostSteps}) {
    const Statement& statement = loaded_.program->statements.at(next_++);
    Outcome outcome = run(statement, *bytecode_, limits);
    if (!native_) return outcome;
    const Outcome native = run(statement, *native_, limits);
    EXPECT_EQ(native.lines, outcome.lines);
    EXPECT_EQ(native.limit, outcome.limit);
    EXPECT_TRUE(outcome.limit || native.usage.steps == outcome.usage.steps);
    outcome.usage.peak_memory = std::max(outcome.usage.peak_memory, native.usage.peak_memory);
    return outcome;
  }

 private:
  Outcome run(const Statement& statement, Evaluator& machine, const Limits& limits) const {
    Budget budget(limits);
    Outcome outcome;
    try {
      run_statement(*loaded_.program, statement, machine, budget, outcome.lines);
    } catch (const LimitReached& reached) {
      outcome.limit = reached.limit;
    }
    outcome.usage = budget.usage;
    return outcome;
  }

  Loaded loaded_;
  std::unique_ptr<Evaluator> bytecode_;
  /// Null where there is no native code.
  std::unique_ptr<Evaluator> native_;
  std::size_t next_ = 0;
};

Outcome run(const std::string& text) { return Workbench(text).run_next(); }

Lines run_stressed(const std::string& text) {
  const Outcome outcome = Workbench(text, {.stress_collector = true}).run_next();
  EXPECT_GT(outcome.usage.collections, outcome.usage.steps / 4) << text;
  return outcome.lines;
}

TEST(Collector, KeepsDataThunksClosuresAndBigNumbers) {
  EXPECT_THAT(run_stressed("eval items(foldr(insert, leaf, map(\\n -> mod(n * 5, 7), range(1, 7))))"),
              ElementsAre("[0, 1, 2, 3, 4, 5, 6]"));
  EXPECT_THAT(run_stressed("eval div(power(200), power(198))"), ElementsAre("9"));
  EXPECT_THAT(run_stressed("eval (int(add(nat(40), nat(2))), add(nat(2), u), head(items(leaf)))"),
              ElementsAre("(42, s(s(u)), head([]))"));
}

TEST(Collector, FoldsUnaryNumeralsIntoAWord) {
  const std::string text = "data Count = 0 | next(Count)\ntwice(0) -> 0\ntwice(next(n)) -> next(next(twice(n)))\n";
  EXPECT_THAT(run_stressed(text + "eval (twice(twice(300)), twice(next(u)))"),
              ElementsAre("(1200, next(next(twice(u))))"));
}

TEST(Collector, KeepsAConstantThatRefersToItself) {
  EXPECT_THAT(run_stressed("fibs -> 0 : 1 : zipWith((+), fibs, tail(fibs))\neval head(drop(100, fibs))"),
              ElementsAre("354224848179261915075"));
}

TEST(Collector, SelectsPartsThatLeadBackToThemselves) {
  EXPECT_THAT(
      run_stressed("knot -> (snd(knot), fst(knot))\nlast(n, _) -> cost(n) if n > 0\nlast(n, p) -> fst(p) if n <= 0\n"
                   "both((a, b)) -> last(cost(50), (a, b))\neval both(knot) + both(knot)"),
      ElementsAre("100"));
}

TEST(Collector, KeepsWhatBacktrackingNeeds) {
  EXPECT_THAT(run_stressed("solve permute(range(1, 3)) =? p"),
              UnorderedElementsAre("p = [1, 2, 3]", "p = [1, 3, 2]", "p = [2, 1, 3]", "p = [2, 3, 1]", "p = [3, 1, 2]",
                                   "p = [3, 2, 1]", "end"));
  EXPECT_THAT(run_stressed("solve add(_x, add(_x, _y)) =? nat(5), x =? int(_x), y =? int(_y)"),
              UnorderedElementsAre("x = 0, y = 5", "x = 1, y = 3", "x = 2, y = 1", "end"));
}

TEST(Collector, KeepsConstraintsAndGuards) {
  EXPECT_THAT(run_stressed("solve x * y =? 12, x < y, x != 2, x =? between(1, 6), y =? between(1, 6)"),
              ElementsAre("x = 3, y = 4", "end"));
  EXPECT_THAT(run_stressed("solve not(member(x, range(1, 3)))"),
              ElementsAre("x = _1 where _1 != 1, _1 != 2, _1 != 3", "end"));
}

TEST(Collector, KeepsFrozenFrames) {
  EXPECT_THAT(run_stressed("eval por(foldr((+), 0, from(0)) < 0, foldr((+), 0, range(1, 9000)) == 40504500)"),
              ElementsAre("true"));
}

TEST(UnaryNumbers, AreAddedAndComparedWithoutCounting) {
  const std::string rules = R"(
data Count = 0 | next(Count)
plus(x, 0) -> x
plus(x, next(y)) -> next(plus(x, y))
minus(x, 0) -> x
minus(next(x), next(y)) -> minus(x, y)
isZero(0) -> true
isZero(next(_)) -> false
)";
  const Outcome outcome = run(rules + "eval minus(plus(30000000000, 5), plus(2, 30000000000))");
  EXPECT_THAT(outcome.lines, ElementsAre("3"));
  EXPECT_LT(outcome.usage.steps, 100);
  // This sum does not fit a word.
  EXPECT_THAT(run(rules + "eval isZero(minus(plus(500000000000, 49755813889), 7))").lines, ElementsAre("false"));
}

TEST(Depth, IsLimitedOnlyByMemory) {
  const Outcome outcome = run("eval foldr((+), 0, range(1, 1000000))");
  EXPECT_THAT(outcome.lines, ElementsAre("500000500000"));
  EXPECT_GT(outcome.usage.collections, 0);
  EXPECT_THAT(run("eval let t = slope(500000) in (t == t, t < fork(t, 0, t))").lines, ElementsAre("(true, true)"));
  EXPECT_THAT(run("solve _t =? slope(300000), _t =? fork(_, n, _)").lines, ElementsAre("n = 300000", "end"));
}

TEST(Depth, IsBacktrackedIntoFromBelow) {
  EXPECT_THAT(run("solve foldr((+), 0 ? 1, range(1, 200000)) =? n with search depth").lines,
              ElementsAre("n = 20000100000", "n = 20000100001", "end"));
}

TEST(Space, IsConstantForLoopsAndStreams) {
  for (const char* statement : {
           "eval cost(2000000) == 2000000",
           "eval sum(range(1, 2000000)) == 2000001000000",
           "eval foldl((+), 0, range(1, 2000000)) == 2000001000000",
           "eval length(filter(\\n -> mod(n, 2) == 0, range(1, 2000000))) == 1000000",
           "eval elem(2000000, from(0))",
       }) {
    const Outcome outcome = run(statement);
    EXPECT_THAT(outcome.lines, ElementsAre("true")) << statement;
    EXPECT_LT(outcome.usage.peak_memory, 4 * kMiB) << statement;
  }
}

TEST(Space, IsNotHeldByTheOtherHalfOfAPair) {
  const Outcome outcome = run(R"(
before(n, x : xs) -> if x == n then ([], x) else (let (ys, y) = before(n, xs) in (x : ys, y))
eval let (xs, x) = before(1000000, from(0)) in (length(xs), x))");
  EXPECT_THAT(outcome.lines, ElementsAre("(1000000, 1000000)"));
  EXPECT_LT(outcome.usage.peak_memory, 4 * kMiB);
}

TEST(Space, IsConstantBelowAChoicePoint) {
  const Outcome outcome = run("solve x =? between(1, 2), sum(range(x, 1000000)) =? n");
  EXPECT_THAT(outcome.lines, UnorderedElementsAre("x = 1, n = 500000500000", "x = 2, n = 500000499999", "end"));
  EXPECT_LT(outcome.usage.peak_memory, 4 * kMiB);
}

TEST(Space, FollowsTheDepthOfAFairSearch) {
  const Outcome outcome = run("solve permute(range(1, 8)) =? _p, sum(_p) == 0");
  EXPECT_THAT(outcome.lines, ElementsAre("end"));
  EXPECT_GT(outcome.usage.choices, 40320);
  EXPECT_LT(outcome.usage.peak_memory, 4 * kMiB);
}

/// How many times over the statement does the work of `cost(100000)`, to the nearest whole number.
std::uint64_t repeats(const std::string& text) {
  const std::uint64_t once = run("eval cost(100000)").usage.steps;
  const Outcome outcome = run(text);
  EXPECT_EQ(outcome.limit, std::nullopt) << text;
  return (outcome.usage.steps + once / 2) / once;
}

TEST(Sharing, ComputesANamedValueOnce) {
  EXPECT_EQ(repeats("eval let n = cost(100000) in [n, n, n]"), 1);
  EXPECT_EQ(repeats("large -> cost(100000)\nf(n) -> n + large\neval map(f, range(1, 5))"), 1);
  EXPECT_EQ(repeats("eval fst((0, cost(100000)))"), 0);
}

TEST(Sharing, ComputesACommonSubtermOnce) {
  EXPECT_EQ(repeats("f(n) -> [cost(n), cost(n)]\neval f(100000)"), 1);
  EXPECT_EQ(repeats("f(n) -> 0 if cost(n) < 5\nf(n) -> cost(n) if cost(n) > 7\neval f(100000)"), 1);
}

TEST(Sharing, KeepsWorkThatDoesNotDependOnAChoice) {
  EXPECT_EQ(repeats("solve (let n = cost(100000) in n + between(1, 100)) =? 0 with search depth"), 1);
  EXPECT_EQ(repeats("solve (let n = cost(100000) in between(1, 100) + n) =? 0 with search depth"), 1);
  EXPECT_LT(repeats("solve (let n = cost(100000) in between(1, 100) + n) =? 0"), 20);
}

TEST(Sharing, RedoesWorkForTheChoicesThatItDependsOnAndNoOthers) {
  const std::string rules = "f(k) -> let n = cost(100000 + k) in (k, between(1, 50), n)\n";
  EXPECT_EQ(repeats(rules + "solve f(between(1, 3)) =? r with search depth"), 3);
  EXPECT_THAT(run(rules + "solve f(between(1, 3)) =? (k, 50, n) with search depth").lines,
              ElementsAre("k = 1, n = 100001", "k = 2, n = 100002", "k = 3, n = 100003", "end"));
}

TEST(Sharing, KeepsWorkOnEitherSideOfAnEquation) {
  const std::string rules = "work(n) -> [0, cost(n), 0]\n";
  for (const char* equation : {"work(n) = _ ++ _", "_ ++ _ = work(n)", "(between(1, 9), work(n)) = (_, _)"}) {
    EXPECT_EQ(repeats(rules + "f(n) -> false if " + equation + "\nsolve f(100000) with search depth"), 1) << equation;
  }
  EXPECT_EQ(repeats(rules + "solve work(100000) =? x ++ y with search depth"), 1);
}

TEST(Sharing, WalksAListOnceToBindItsTails) {
  const Outcome outcome = run("solve _xs =? range(1 ? 2, 2000), _ ++ _ys =? _xs, _ys =? [n] with search depth");
  EXPECT_THAT(outcome.lines, ElementsAre("n = 2000", "end"));
  EXPECT_LT(outcome.usage.steps, 100'000);
}

TEST(Race, IsWonByTheArgumentThatHasAValue) {
  EXPECT_THAT(run("eval por(spin(0) == 0, cost(200000) > 0)").lines, ElementsAre("true"));
  EXPECT_THAT(run("eval por(cost(200000) > 0, spin(0) == 0)").lines, ElementsAre("true"));
  EXPECT_THAT(run("eval por(por(spin(0) == 0, false), por(spin(0) == 1, true))").lines, ElementsAre("true"));
  EXPECT_THAT(run("loop -> not(loop)\neval por(loop, true)").lines, ElementsAre("true"));
}

TEST(Race, LosesNoWork) { EXPECT_EQ(repeats("eval por(cost(100000) < 0, cost(100001) < 0)"), 2); }

TEST(Speculation, MakesNoChoiceThatTheLazyOrderPrunes) {
  const Outcome outcome = run("f(z, n) -> n\nsolve f(s(z), head(xs) + 1) =? n");
  EXPECT_THAT(outcome.lines, ElementsAre("end"));
  EXPECT_EQ(outcome.usage.choices, 0);
  EXPECT_THAT(run("f(z, n) -> n\ng(k) -> f(k, spin(0))\nsolve g(s(z)) =? n").lines, ElementsAre("end"));
}

TEST(Limits, EndOneStatementAndLeaveTheMachineFitForTheNext) {
  const std::atomic<bool> interrupted = true;
  const std::string next = "solve add(x, x) =? nat(4)\n";
  const std::string spins = "solve (spin(0) ? spin(1)) =? n\n" + next;
  Workbench bench(spins + spins + spins + "eval reverse(from(0))\n" + next);
  for (const auto& [limits, reached] : {
           std::pair(Limits{.steps = 50000}, Limit::Steps),
           std::pair(Limits{.seconds = 0}, Limit::Time),
           std::pair(Limits{.interrupt = &interrupted}, Limit::Interrupt),
           std::pair(Limits{.memory = 8 * kMiB}, Limit::Memory),
       }) {
    EXPECT_EQ(bench.run_next(limits).limit, reached);
    EXPECT_THAT(bench.run_next().lines, ElementsAre("x = s(s(z))", "end"));
  }
}

TEST(Limits, CountStepsExactly) {
  const std::uint64_t steps = run("eval cost(10000)").usage.steps;
  EXPECT_EQ(Workbench("eval cost(10000)").run_next({.steps = steps}).limit, std::nullopt);
  EXPECT_EQ(Workbench("eval cost(10000)").run_next({.steps = steps - 1}).limit, Limit::Steps);
}

TEST(Limits, CountTheStackAsMemory) {
  EXPECT_EQ(Workbench("f(n) -> 1 + f(n + 1)\neval f(0)").run_next({.memory = 8 * kMiB}).limit, Limit::Memory);
}

TEST(Limits, NoticeAValueThatNeedsItself) { EXPECT_EQ(run("loop -> not(loop)\neval loop").limit, Limit::Loop); }

TEST(FairSearch, CostsASmallFactorOverDepthFirst) {
  for (const std::string goal : {"solve permute(range(1, 8)) =? _p, sum(_p) == 0", "solve between(1, 300000) =? 0"}) {
    const Outcome fair = run(goal);
    EXPECT_THAT(fair.lines, ElementsAre("end"));
    EXPECT_LT(fair.usage.steps, 4 * run(goal + " with search depth").usage.steps) << goal;
  }
}

TEST(FairSearch, PassesBranchesThatLoopOrBranchForEver) {
  const std::string rules = "wide(n) -> wide(n + 1) ? wide(n + 2)\n";
  EXPECT_THAT(run(rules + "solve (spin(0) ? wide(0) ? cost(100000)) =? n with limit 1").lines,
              ElementsAre("n = 100000"));
}

TEST(FairSearch, GoesOnAfterPassesThatEndBeforeTheSecondChoice) {
  EXPECT_THAT(run("solve _x =? (0 ? 1), cost(1000000 + _x) * (0 ? 1) =? n").lines,
              UnorderedElementsAre("n = 0", "n = 1000000", "n = 1000001", "end"));
}

TEST(FairSearch, FindsADeepAnswerInABushyTree) {
  const std::string rules = "bits(n) -> if n == 0 then [] else (0 ? 1) : bits(n - 1)\n";
  const Outcome outcome = run(rules + "solve bits(3000) =? _b with limit 1");
  EXPECT_THAT(outcome.lines, ElementsAre("yes"));
  EXPECT_LT(outcome.usage.steps, 2000000);
}

TEST(FairSearch, GivesTheSameOrderOnEveryRun) {
  const std::string goal = "solve add(x, y) =? add(y, x) with limit 40\n";
  Workbench bench(goal + goal);
  const Lines first = bench.run_next().lines;
  EXPECT_EQ(first.size(), 40);
  EXPECT_EQ(bench.run_next().lines, first);
}

/// Drives a schedule over a complete tree, as the machine would, at one step a choice.
struct Walk {
  std::uint64_t height;
  std::uint64_t branches;
  Fairness fairness = Fairness::deepening();
  std::uint64_t steps = 0;

  /// False if the pass was abandoned.
  bool visit(std::uint64_t depth) {
    ++steps;
    if (!fairness.admits_choice(depth)) return !fairness.should_abandon();
    if (depth + 1 == height) return true;
    for (std::uint64_t branch = 0; branch < branches; ++branch) {
      if (!visit(depth + 1)) return false;
    }
    return true;
  }

  std::uint64_t steps_until_covered() {
    fairness.begin(steps);
    for (visit(0); fairness.was_cut(); visit(0)) fairness.deepen(steps);
    return steps;
  }
};

TEST(Warming, ChangesEnginesInALongRunAndNothingElse) {
  for (const auto& [text, is_long] : std::initializer_list<std::pair<const char*, bool>>{
           {"eval cost(1000)", false},
           {"eval cost(1000000)", true},
           {"solve cost(between(1, 9) * 30000) =? n", true},
           {"solve n =? between(1, 3), m != cost(n * 100000) with search depth", true}}) {
    const Loaded loaded = test::load_text(std::string(kRules) + text);
    const Program& program = *loaded.program;
    const auto faster = make_machine(program);
    bool has_changed = false;
    const std::unique_ptr<Evaluator> warming = make_warming_machine(program, [&] {
      has_changed = true;
      return faster.get();
    });
    Budget budget;
    Lines lines;
    run_statement(program, program.statements[0], *warming, budget, lines);
    const Outcome plain = run(text);
    EXPECT_EQ(lines, plain.lines);
    EXPECT_EQ(budget.usage.steps, plain.usage.steps);
    EXPECT_EQ(has_changed, is_long) << text;
  }
}

TEST(Fairness, WithoutBoundsNeverCuts) {
  Fairness fairness;
  EXPECT_TRUE(fairness.admits_choice(kMostSteps));
  EXPECT_TRUE(fairness.admits_steps(kMostSteps));
  EXPECT_FALSE(fairness.was_cut());
}

TEST(Fairness, CoversAWideTreeInAFewTimesItsSize) {
  for (const std::uint64_t height : {17, 18, 19, 20, 21}) {
    const std::uint64_t size = (std::uint64_t{1} << height) - 1;
    EXPECT_THAT((Walk{height, 2}.steps_until_covered()), testing::AllOf(testing::Ge(size), testing::Lt(3 * size)));
  }
}

TEST(Fairness, CoversALongPathInFewPasses) {
  constexpr std::uint64_t kLength = 20000;
  Walk walk{kLength, 1};
  EXPECT_LT(walk.steps_until_covered(), 5 * kLength);
}

TEST(Fairness, RaisesTheBoundOnStepsUntilAnyPathFits) {
  constexpr std::uint64_t kLength = 1'000'000'000'000;
  Fairness fairness = Fairness::deepening();
  fairness.begin(0);
  std::uint64_t passes = 1;
  for (; fairness.admits_choice(0) && !fairness.admits_steps(kLength) && passes < 100; ++passes) {
    EXPECT_TRUE(fairness.was_cut());
    fairness.note_path(0);
    fairness.deepen(passes * kMiB);
  }
  EXPECT_THAT(passes, testing::AllOf(testing::Gt(1), testing::Lt(30)));
  EXPECT_FALSE(fairness.was_cut());
}

}  // namespace
}  // namespace valley
