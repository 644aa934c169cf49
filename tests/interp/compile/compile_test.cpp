#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "interp/compile/flow.hpp"
#include "interp/compile/functions.hpp"
#include "interp/compile/lower.hpp"
#include "interp/compile/overlap.hpp"
#include "lang/program/show.hpp"
#include "tests/interp/rewrite/script.hpp"

namespace valley {
namespace {

using Op = Instruction::Op;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr const char* kDeclarations = R"(
data T = a | b | c
data N = z | s(N)
op g :: Int -> Int
g(n) -> if n < 1 then 0 else g(n - 1)
coin -> 0 ? 1
)";

/// The function `f` of some rules, on its way through the compiler.
class Compiled {
 public:
  explicit Compiled(const std::string& rules)
      : loaded_(test::load_text(kDeclarations + rules)), functions_(program()), constants_(program()) {}

  const Function& function() { return functions_[symbol()]; }
  std::string tree() { return describe(function().tree.root); }
  bool is_guarded(Mode mode) { return functions_.is_guarded(function(), mode); }
  bool is_deterministic() { return functions_.is_deterministic(function().effects, Mode::Prune); }

  bool first_rules_conflict() {
    const std::vector<const Rule*> rules = functions_.rules_of(symbol());
    return may_conflict(program(), functions_.terms(), *rules[0], *rules[1]);
  }

  /// Counted from 1.
  std::vector<std::size_t> needed() {
    std::vector<std::size_t> places;
    for (std::size_t place = 0; place < function().arity; ++place) {
      if (has(function().needed, place)) places.push_back(place + 1);
    }
    return places;
  }

  Procedure code(Mode mode) {
    Procedure procedure = lower(functions_, constants_, index_of(symbol()), mode);
    simplify(procedure);
    return procedure;
  }
  std::ptrdiff_t count(Op op, Mode mode) { return std::ranges::count(code(mode).instructions, op, &Instruction::op); }
  std::ptrdiff_t calls_of(const std::string& name, Mode mode) {
    return std::ranges::count_if(code(mode).instructions, [&](const Instruction& each) {
      return each.op == Op::Call && each.detail == index_of(symbol(name));
    });
  }
  std::ptrdiff_t thunks(Mode mode) {
    return std::ranges::count_if(code(mode).instructions, [](const Instruction& each) {
      return each.op == Op::Construct && kind_of(each.detail) == Kind::Thunk;
    });
  }

 private:
  const Program& program() const { return *loaded_.program; }

  SymbolId symbol(const std::string& name = "f") const {
    for (const Rule& rule : program().rules()) {
      if (program().signature[rule.left.symbol()].name == name) return rule.left.symbol();
    }
    throw std::invalid_argument("no rule for " + name);
  }

  /// The variables print as _1, _2, ..., and the parameters come first.
  std::string describe(NodeId id) {
    const Node& node = function().tree[id];
    const auto text = [&](Term term) { return term ? show(program(), term) : ""; };
    std::vector<std::string> edges;
    edges.reserve(node.edges.size());
    for (const Edge& edge : node.edges) {
      edges.push_back((edge.pattern ? text(edge.pattern) + ": " : "") + describe(edge.next));
    }
    const std::string below = fmt::format("{{{}}}", fmt::join(edges, "; "));
    switch (node.kind) {
      case Node::Kind::NoRule: return "none";
      case Node::Kind::Irreducible: return "irreducible";
      case Node::Kind::Leaf: return text(node.term);
      case Node::Kind::Switch: return fmt::format("case {} {}", text(node.term), below);
      case Node::Kind::Join: return fmt::format("join {} = {} {}", text(node.term), text(node.other), below);
      case Node::Kind::Let: return fmt::format("let {} = {} {}", text(node.other), text(node.term), below);
      case Node::Kind::Bind: return fmt::format("bind {} = {} {}", text(node.other), text(node.term), below);
      case Node::Kind::Fresh: return fmt::format("fresh {} {}", text(node.other), below);
      case Node::Kind::Or: return "or " + below;
    }
    return "";
  }

  Loaded loaded_;
  Functions functions_;
  Constants constants_;
};

constexpr const char* kParallelOr = "f(true, _) -> true\nf(_, true) -> true\nf(false, false) -> false";

TEST(DefinitionalTree, AsksForTheSecondArgumentOnlyWhereItMatters) {
  EXPECT_EQ(Compiled("f(z, _) -> a\nf(s(_), z) -> b\nf(s(x), s(y)) -> f(x, y)").tree(),
            "case _1 {z: a; s(_3): case _2 {z: b; s(_4): f(_3, _4)}}");
}

TEST(DefinitionalTree, StartsWithTheArgumentThatAllRulesNeed) {
  EXPECT_EQ(Compiled("f(a, a) -> 1\nf(_, b) -> 2").tree(), "case _2 {a: case _1 {a: 1}; b: 2}");
}

TEST(DefinitionalTree, HasAnOrWhereNoArgumentIsNeeded) {
  EXPECT_EQ(Compiled(kParallelOr).tree(),
            "or {case _1 {true: true}; case _2 {true: true; false: case _1 {false: false}}}");
}

TEST(DefinitionalTree, AsksAConditionAndItsOppositeOnce) {
  const std::string expected = "case _1 < _2 {true: a; false: b}";
  EXPECT_EQ(Compiled("f(x, y) -> a if x < y\nf(x, y) -> b if (x < y) = false").tree(), expected);
  EXPECT_EQ(Compiled("f(x, y) -> a if x < y\nf(x, y) -> b if x >= y").tree(), expected);
  EXPECT_EQ(Compiled("f(x, y) -> a if x < y\nf(x, y) -> b if not(y > x)").tree(), expected);
}

TEST(DefinitionalTree, ComparesARepeatedVariable) {
  EXPECT_EQ(Compiled("f(x, x) -> a").tree(), "join _1 = _2 {a; none}");
}

TEST(DefinitionalTree, ComparesANumberThatIsTooLargeForAWord) {
  EXPECT_EQ(Compiled("f(100000000000000000000) -> a").tree(), "join _1 = 100000000000000000000 {a; none}");
}

TEST(DefinitionalTree, MatchesAnEquationWhoseOneSideIsAPattern) {
  Compiled compiled("f(n) -> y if g(n) = y");
  EXPECT_EQ(compiled.tree(), "bind _2 = g(_1) {_2}");
  EXPECT_FALSE(compiled.function().tree.has_extra_variables);
}

TEST(DefinitionalTree, SolvesForAVariableBelowACall) {
  Compiled compiled("f(n) -> y if g(y) = n");
  EXPECT_EQ(compiled.tree(), "fresh _2 {join g(_2) = _1 {_2; none}}");
  EXPECT_TRUE(compiled.function().tree.has_extra_variables);
}

TEST(DefinitionalTree, LeavesTheSubjectOfAMatchUnevaluated) {
  EXPECT_EQ(Compiled("f(n) -> [y] if y <- g(n)").tree(), "let _2 = g(_1) {[_2]}");
}

TEST(DefinitionalTree, KnowsTheStuckCallsThatOtherRulesLookFor) {
  Compiled compiled("f(a, a) -> b\nh(f(b, _)) -> c");
  EXPECT_THAT(compiled.tree(), HasSubstr("b: irreducible"));
  EXPECT_THAT(compiled.needed(), ElementsAre(1));
}

TEST(DefinitionalTree, StaysLinearInTheNumberOfRules) {
  constexpr std::size_t kRules = 5000;
  std::string rules;
  for (std::size_t rule = 0; rule < kRules; ++rule) rules += fmt::format("f({}, a) -> {}\n", rule, rule + 1);
  Compiled compiled(rules);
  EXPECT_LE(compiled.function().tree.nodes.size(), 2 * kRules + 2);
  EXPECT_FALSE(compiled.function().tree.has_conflicts);
}

TEST(Conflicts, AreRuledOutByPatternsResultsOrConditions) {
  for (const char* rules : {
           "f(a) -> 1\nf(b) -> 2",
           "f(x, x) -> 1\nf(y, s(y)) -> 2",
           "f(z, y) -> y\nf(x, z) -> x",
           "f(x, y) -> 1 if x < y\nf(x, y) -> 2 if x > y",
           "f(x, y) -> 1 if x == y\nf(x, y) -> 2 if y < x",
           "f(x) -> 1 if x < 3\nf(x) -> 2 if x > 5",
           "f(0) -> 1\nf(x) -> 2 if x > 0",
           "f(x) -> 1 if g(x) = 1\nf(x) -> 2 if g(x) = 2",
       }) {
    EXPECT_FALSE(Compiled(rules).first_rules_conflict()) << rules;
  }
}

TEST(Conflicts, AreFoundWhereBothRulesCanApply) {
  for (const char* rules : {
           "f(a, _) -> 1\nf(_, b) -> 2",
           "f(x, y) -> 1 if x <= y\nf(x, y) -> 2 if x >= y",
           "f(x) -> 1 if x < 5\nf(x) -> 2 if x > 3",
           "f(0) -> 1\nf(x) -> 2 if x >= 0",
           "f(x, y) -> 1 if g(x) = 1\nf(x, y) -> 2 if g(y) = 2",
           "f(x) -> y if y + 1 = x\nf(x) -> y if y - 1 = x",
       }) {
    Compiled compiled(rules);
    EXPECT_TRUE(compiled.first_rules_conflict()) << rules;
    EXPECT_FALSE(compiled.is_deterministic()) << rules;
  }
}

TEST(Effects, ReachThroughMutualRecursionAndClosures) {
  EXPECT_TRUE(Compiled(kParallelOr).is_deterministic());
  EXPECT_TRUE(Compiled("f(n) -> h(n)\nh(n) -> f(n) + g(n)").is_deterministic());
  EXPECT_FALSE(Compiled("f(n) -> h(n)\nh(n) -> f(n) + coin").is_deterministic());
  EXPECT_FALSE(Compiled("f(xs) -> map(\\x -> x + coin, xs)").is_deterministic());
  EXPECT_FALSE(Compiled("f(k) -> k(1)\nh -> f(\\x -> x + coin)").is_deterministic());
}

TEST(Effects, CallForAGuardOnlyWhereOtherwiseFollowsASearch) {
  EXPECT_FALSE(Compiled("f(n) -> 1 if g(n) > 0\nf(_) -> 0 otherwise").is_guarded(Mode::Prune));
  EXPECT_FALSE(Compiled("f(n) -> 1 if coin == n").is_guarded(Mode::Prune));
  EXPECT_TRUE(Compiled("f(n) -> 1 if coin == n\nf(_) -> 0 otherwise").is_guarded(Mode::Prune));
}

TEST(Strictness, FindsAnAccumulator) {
  EXPECT_THAT(Compiled("f([], n) -> n\nf(_ : xs, n) -> f(xs, n + 1)").needed(), ElementsAre(1, 2));
  EXPECT_THAT(Compiled("f(k, n) -> if k == 0 then n else h(k - 1, n)\nh(k, n) -> f(k, n + 1)").needed(),
              ElementsAre(1, 2));
}

TEST(Strictness, LeavesOutWhatOneBranchCanDoWithout) {
  EXPECT_THAT(Compiled("f(k, x, y) -> if k then x else y").needed(), ElementsAre(1));
  EXPECT_THAT(Compiled("f(k, x, y) -> if k == 0 then x else f(k - 1, y, x)").needed(), ElementsAre(1));
  EXPECT_THAT(Compiled("f(x, y) -> x + y ? x").needed(), ElementsAre(1));
  EXPECT_THAT(Compiled("f(a, y) -> y\nf(_, _) -> 0 otherwise").needed(), ElementsAre(1));
}

TEST(Strictness, NeedsNothingBelowAConstructorOrInARace) {
  EXPECT_THAT(Compiled("f(x, y) -> [x + y]").needed(), IsEmpty());
  EXPECT_THAT(Compiled(kParallelOr).needed(), IsEmpty());
}

TEST(Lowering, MakesAnAccumulatingLoopOneJumpWithoutThunks) {
  Compiled compiled("f(k, n) -> n if k == 0\nf(k, n) -> f(k - 1, n + g(k)) if k != 0");
  EXPECT_EQ(compiled.thunks(Mode::Evaluate), 0);
  const auto is_tail_call = [](const Instruction& each) { return each.op == Op::Call && each.results.empty(); };
  EXPECT_EQ(std::ranges::count_if(compiled.code(Mode::Evaluate).instructions, is_tail_call), 1);
}

TEST(Lowering, SuspendsACallBelowAConstructor) {
  Compiled compiled("f(n) -> [g(n)]");
  EXPECT_EQ(compiled.thunks(Mode::Evaluate), 1);
  EXPECT_EQ(compiled.calls_of("g", Mode::Evaluate), 0);
}

TEST(Lowering, ExpandsALongChainOfSmallFunctionsOnlySoFar) {
  std::string rules = "f(xs, n) -> f0(xs, n)\nf99(_, n) -> n\n";
  for (int link = 0; link < 99; ++link) {
    rules += fmt::format("f{0}([], n) -> n\nf{0}(x : xs, n) -> f{1}(xs, n + x)\n", link, link + 1);
  }
  EXPECT_LT(Compiled(rules).code(Mode::Evaluate).instructions.size(), 100);
}

TEST(Lowering, MakesChoicePointsOnlyInASearch) {
  EXPECT_EQ(Compiled(kParallelOr).count(Op::Offer, Mode::Evaluate), 0);
  EXPECT_GT(Compiled(kParallelOr).count(Op::Offer, Mode::Prune), 0);
  EXPECT_EQ(Compiled("f(x, y) -> x ? y").count(Op::Choose, Mode::Evaluate), 0);
  EXPECT_EQ(Compiled("f(x, y) -> x ? y").count(Op::Choose, Mode::Prune), 1);
}

TEST(Sharing, ComputesACommonSubtermOnce) {
  for (const char* rules : {
           "f(n) -> g(n) * g(n)",
           "f(n) -> g(n) + 1 if g(n) > 5",
           "f(n) -> a if g(n) = 1\nf(n) -> b if g(n) = 2",
       }) {
    EXPECT_EQ(Compiled(rules).calls_of("g", Mode::Evaluate), 1) << rules;
  }
  EXPECT_EQ(Compiled("f(n) -> (g(n), g(n))").thunks(Mode::Evaluate), 1);
}

TEST(Sharing, KeepsChoicesApart) {
  EXPECT_EQ(Compiled("f(n) -> (between(1, n), between(1, n))").thunks(Mode::Prune), 2);
}

constexpr Operand r(std::size_t number) { return register_operand(number); }

TEST(Flow, DropsWhatIsNeverReachedOrRead) {
  Procedure procedure{.arity = 1, .registers = 3, .labels = 1};
  procedure.instructions = {
      {.op = Op::Move, .results = {r(1)}, .operands = {r(0)}},
      {.op = Op::Move, .results = {r(2)}, .operands = {r(1)}},
      {.op = Op::Jump, .labels = {0}},
      {.op = Op::Fail},
      {.op = Op::Mark, .labels = {0}},
      {.op = Op::Return, .operands = {r(0)}},
  };
  simplify(procedure);
  ASSERT_EQ(procedure.instructions.size(), 1);
  EXPECT_EQ(procedure.instructions[0].op, Op::Return);
}

TEST(Flow, ReusesTheSlotOfADeadRegister) {
  Procedure procedure{.arity = 2, .registers = 5};
  procedure.instructions = {
      {.op = Op::Arithmetic, .results = {r(2)}, .operands = {r(0), r(1)}},
      {.op = Op::Arithmetic, .results = {r(3)}, .operands = {r(2), r(2)}},
      {.op = Op::Arithmetic, .results = {r(4)}, .operands = {r(3), r(1)}},
      {.op = Op::Return, .operands = {r(4)}},
  };
  const Flow flow = allocate_slots(procedure);
  EXPECT_THAT(flow.slots, ElementsAre(0, 1, 0, 0, 0));
  EXPECT_THAT(flow.live[1], ElementsAre(1, 2));
}

TEST(Flow, NeverPutsTwoLiveRegistersInOneSlot) {
  for (const char* rules : {
           kParallelOr,
           "f(x : y : xs, n) -> if x < y then f(xs, n + g(x)) else (if y > n then x else g(y)) + f(y : xs, n)",
           "f(x, y) -> (let (p, q) = (g(x), y) in min(p, q) * max(q, x)) ? (if x > y || g(y) == x then x else y)",
           "f(s(x), x, n) -> g(n) if n > 0, g(n) < 9\nf(z, _, n) -> n if g(n) = 2\nf(_, _, n) -> -n otherwise",
           "f(x, xs) -> ys if _ ++ x : ys = xs\nf(_, xs) -> xs otherwise",
       }) {
    for (const Mode mode : {Mode::Evaluate, Mode::Observe, Mode::Prune}) {
      const Flow flow = allocate_slots(Compiled(rules).code(mode));
      for (const Registers& live : flow.live) {
        std::set<std::uint32_t> slots;
        for (const std::uint32_t each : live) slots.insert(flow.slots[each]);
        EXPECT_EQ(slots.size(), live.size()) << rules;
      }
    }
  }
}

}  // namespace
}  // namespace valley
