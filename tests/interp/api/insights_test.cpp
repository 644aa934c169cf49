// Pictures, the reasons for stuck calls, lists that come while they are computed, and questions about a program.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <random>
#include <set>

#include "interp/api/valley.hpp"

namespace valley::api {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::UnorderedElementsAre;
using NodeKind = Graph::Node::Kind;

struct Witness : Listener {
  Witness(const std::string& text, const Settings& settings) {
    program = Program::load({{"test.vly", text, /*bare_terms=*/true}}, *this);
    outcome = program.value().run(settings, *this);
  }

  void on_message(const Message& message) override {
    if (message.severity == Message::Severity::Error) errors += message.rendered;
  }
  void on_value(const Value& value) override { whole = value.text(); }
  void on_answer(const Answer& answer) override {
    std::string text;
    for (const auto& [variable, value] : answer.bindings)
      text += (text.empty() ? "" : "\n") + variable + " = " + value.text();
    answers.insert(text);
  }
  void on_list_text(std::string_view piece, bool is_last) override { (streamed += piece) += is_last ? "\n" : ""; }
  void on_stuck_calls(const std::vector<StuckCall>& calls) override { stuck = calls; }
  void on_graph(const Graph& drawn) override { graph = drawn; }

  std::set<std::string> nodes(NodeKind kind) const {
    std::set<std::string> texts;
    for (const Graph::Node& node : graph.nodes) {
      if (node.kind == kind) texts.insert(node.text);
    }
    return texts;
  }

  std::vector<std::string> steps() const {
    std::vector<std::string> texts;
    for (const Graph::Edge& edge : graph.edges) {
      texts.push_back(graph.nodes.at(edge.from).text + (edge.is_main ? " => " : " -> ") + graph.nodes.at(edge.to).text);
    }
    return texts;
  }

  std::optional<Program> program;
  Outcome outcome = Outcome::Refused;
  std::string errors, whole, streamed;
  std::set<std::string> answers;
  std::vector<StuckCall> stuck;
  Graph graph;
};

Witness drawn(const std::string& text, std::size_t nodes = 200) { return {text, Settings().draw(nodes)}; }
std::set<std::string> results_drawn(const std::string& text) { return drawn(text).nodes(NodeKind::Result); }

TEST(DerivationGraph, HasEveryStepAndMarksTheOutermost) {
  EXPECT_THAT(drawn("f(x) -> [x]\nf(1 + 2)").steps(),
              UnorderedElementsAre("f(1 + 2) => [1 + 2]", "[1 + 2] => [3]", "f(1 + 2) -> f(3)", "f(3) -> [3]"));
}

TEST(DerivationGraph, ShowsOverlapsAndLoops) {
  EXPECT_THAT(results_drawn("f(0) -> 1\nf(x) -> 2 if x < 1\nf(x) -> 3 if x > 1\nf(0)"), ElementsAre("1", "2"));
  const Witness loop = drawn("a(x) -> b(x)\nb(x) -> a(x)\na(0) with steps 100");
  EXPECT_THAT(loop.steps(), ElementsAre("a(0) => b(0)", "b(0) => a(0)"));
  EXPECT_EQ(loop.outcome, Outcome::LimitReached);
}

TEST(DerivationGraph, AVariableStandsForOneValue) {
  EXPECT_THAT(results_drawn("double(x) -> x + x\ndouble(0 ? 1)"), ElementsAre("0", "2"));
  EXPECT_THAT(results_drawn("let c = 0 ? 1 in map(\\x -> x + c, [0, 0])"), ElementsAre("[0, 0]", "[1, 1]"));
}

TEST(DerivationGraph, FollowsConditionsOfEveryKind) {
  EXPECT_THAT(results_drawn("f(0) -> 1\nf(_) -> 2 otherwise\n(f(1 - 1), f(3), f(n))"), ElementsAre("(1, 2, f(n))"));
  EXPECT_THAT(results_drawn("any(xs) -> y if _ ++ y : _ = xs\nany([1, 2])"), ElementsAre("1", "2"));
  EXPECT_THAT(results_drawn("f(n) -> y if y : _ <- iterate(abs, n)\nf(7)"), ElementsAre("7"));
  EXPECT_THAT(results_drawn("sort G\nop a, b, e :: G\nop (*) :: G, G -> G with assoc, comm\n"
                            "x * x -> e\nx * e -> x\na * b * a"),
              ElementsAre("b"));
}

TEST(DerivationGraph, AnUndecidedConditionMakesNoNormalForm) {
  const Witness run = drawn("spin(n) -> spin(n + 1)\nf(x) -> 0 if spin(x)\nf(0) with steps 100");
  EXPECT_THAT(run.nodes(NodeKind::Cut), ElementsAre("f(0)"));
}

TEST(DerivationGraph, NorDoesATermThatAnEquationMayRewrite) {
  const Witness run = drawn("sort T\nop a, b :: T\nop f :: T, T -> T\nf(x, y) = f(y, x)\ncomplete\nf(b, a)");
  EXPECT_THAT(run.nodes(NodeKind::Cut), ElementsAre("f(b, a)"));
}

TEST(Pictures, KeepToTheirBoundAndMarkWhereTheyStop) {
  for (const char* text : {"iterate(\\x -> x + 1, 0) with steps 100", "reverse(x) =? reverse(x) with limit 1",
                           "sort G\nop a :: G\nop f, g :: G -> G\nf(g(x)) -> f(x)\nf(x) =? f(a) with limit 1"}) {
    for (const std::size_t bound : {1, 2, 9}) {
      const Witness run = drawn(text, bound);
      EXPECT_EQ(run.graph.nodes.size(), bound) << text;
      EXPECT_THAT(run.nodes(NodeKind::Cut), Not(IsEmpty())) << text;
    }
  }
}

TEST(NarrowingTree, HasTheAnswersAndTheDeadEndsWhateverTheLimit) {
  const Witness run = drawn("x ++ y =? [1] with limit 1");
  EXPECT_THAT(run.nodes(NodeKind::Result), ElementsAre("x = [1]\ny = []", "x = []\ny = [1]"));
  EXPECT_THAT(run.nodes(NodeKind::DeadEnd), ElementsAre("fails"));
  EXPECT_THAT(run.nodes(NodeKind::Cut), IsEmpty());
  EXPECT_EQ(run.graph.edges.size() + 1, run.graph.nodes.size());
}

TEST(NarrowingTree, CoversRulesThatOverlapConstraintsAndTheories) {
  EXPECT_THAT(results_drawn("f(_) -> 1\nf(_) -> 2\nf(_) -> 3\nf(0) =? x"), ElementsAre("x = 1", "x = 2", "x = 3"));
  EXPECT_THAT(results_drawn("solve x != 0"), ElementsAre("x = _1\nwhere _1 != 0"));
  EXPECT_THAT(results_drawn("data Z = o | up(Z) | down(Z)\nup(down(x)) -> x\ndown(up(x)) -> x\nup(up(x)) =? o"),
              ElementsAre("x = down(down(o))"));
}

TEST(NarrowingTree, GoesOnPastABranchThatNeverEnds) {
  const Witness run = drawn("spin(n) -> spin(n + 1)\nloop -> loop\n(spin(0) ? loop ? 1) =? x with limit 1");
  EXPECT_THAT(run.nodes(NodeKind::Result), ElementsAre("x = 1"));
  EXPECT_THAT(run.nodes(NodeKind::Cut), ElementsAre("..."));
}

std::string random_number(std::mt19937& random, int depth) {
  if (depth == 0) return std::to_string(random() % 3);
  constexpr std::array kForms{"({0} ? {1})",
                              "({0} + {1})",
                              "twice({0})",
                              "clip({0})",
                              "pick({0}, {1})",
                              "(let v = {0} in v * v)",
                              "(if {0} == 1 then {1} else 2)",
                              "(\\v -> v + v)({0})"};
  const std::string first = random_number(random, depth - 1);
  const std::string second = random_number(random, random() % 2 == 0 ? 0 : depth - 1);
  return fmt::format(fmt::runtime(kForms[random() % kForms.size()]), first, second);
}

// The machine shares no code with the pictures.
TEST(Pictures, EndInTheValuesThatTheMachineFinds) {
  const std::string rules =
      "twice(x) -> x + x\nclip(x) -> x if x < 2\nclip(_) -> 2 otherwise\npick(0, y) -> y\npick(x, _) -> x if x > 0\n";
  std::mt19937 random(1);
  for (int round = 0; round < 40; ++round) {
    const std::string term = random_number(random, 2);
    const Witness search = drawn(rules + term + " =? x with limit all", 2000);
    EXPECT_EQ(search.nodes(NodeKind::Result), search.answers) << term;
    std::set<std::string> values;
    for (const std::string& value : drawn(rules + term, 2000).nodes(NodeKind::Result)) values.insert("x = " + value);
    EXPECT_EQ(values, search.answers) << term;
  }
}

/// Those of the last stuck call.
std::vector<std::string> reasons(const std::string& text) {
  const Witness run(text, Settings().diagnose());
  return run.stuck.empty() ? std::vector<std::string>() : run.stuck.back().reasons;
}

auto is_one_reason(const std::string& text) { return ElementsAre(HasSubstr(text)); }

TEST(StuckCalls, NameTheArgumentForEachRule) {
  EXPECT_THAT(reasons("f(0, _) -> 0\nf(_, some([])) -> 1\nf(1, some([2]))"),
              ElementsAre("f(0, _) (test.vly:1): argument 1 is `1`, where the pattern has `0`",
                          "f(_, some([])) (test.vly:2): argument 2 has `[2]`, where the pattern has `[]`"));
  EXPECT_THAT(reasons("f(0, 0) -> 0\nf(x, 1)"), is_one_reason("argument 2 is `1`"));
  EXPECT_THAT(reasons("head(xs)"), is_one_reason("argument 1 is the unknown `xs`"));
  EXPECT_THAT(reasons("same(x, x) -> 0\nsame(1, 2)"), is_one_reason("`x` would have to be both `1` and `2`"));
  EXPECT_THAT(reasons("data N = 0 | s(N)\nf(s(_), 0) -> 0\nf(5000, 5000)"), is_one_reason("argument 2 is `5000`"));
  EXPECT_THAT(reasons("[1, 2]"), IsEmpty());
}

TEST(StuckCalls, NameTheFirstConditionThatFails) {
  EXPECT_THAT(reasons("f(x) -> 0 if x > 0, x > 5, x > 9\nf(1)"), is_one_reason("the condition `x > 5` is `false`"));
  EXPECT_THAT(reasons("f(x) -> y if (y, _) <- x, y = 2\nf((1, 0))"),
              is_one_reason("`y = 2`, the sides are `1` and `2`"));
  EXPECT_THAT(reasons("f(x) -> y if some(y) <- x\nf(none)"), is_one_reason("the value is `none`"));
  EXPECT_THAT(reasons("f(x) -> y if _ ++ [y] = x\nf([])"), is_one_reason("no way was found to satisfy `_ ++ [y] = x`"));
  EXPECT_THAT(reasons("f(n) -> 0 if y : _ <- iterate(abs, n), y > 0\nf(0)"), is_one_reason("no way was found"));
}

TEST(StuckCalls, CoverWhatHasNoOrdinaryRule) {
  EXPECT_THAT(reasons("div(1, 0)"), is_one_reason("nothing divides by 0"));
  EXPECT_THAT(reasons("if b then 1 else 2"), is_one_reason("its condition is the unknown `b`"));
  EXPECT_THAT(reasons("op f :: Int -> Int\nf(x) = x\nf(1)"), ElementsAre("`f` has no rules", HasSubstr("`complete`")));
  EXPECT_THAT(reasons("f(0) -> 1\nf(_) -> 2 otherwise\nf(n)"), Contains(HasSubstr("`otherwise` waits")));
}

TEST(StuckCalls, ComeInnermostFirstAndThenFromConditions) {
  const Witness run("f(x) -> 0 if head(x)\nf(tail([]))", Settings().diagnose());
  std::vector<std::string> calls;
  for (const StuckCall& each : run.stuck) calls.push_back(each.call);
  EXPECT_THAT(calls, ElementsAre("tail([])", "f(tail([]))", "head(tail([]))"));
}

/// `after(x)` is `x`, but takes more steps than a list is waited for.
Witness streamed(const std::string& term, const char* engine = "auto") {
  return {"count(n) -> n == 0 || count(n - 1)\nafter(x) -> x if count(2000000)\n" + term,
          Settings().stream_lists().set("engine", engine)};
}

TEST(StreamedLists, HaveTheTextOfWholeOnes) {
  for (const char* engine : {"auto", "bytecode", "native"}) {
    for (const std::string list : {"[1, -2, 3]", R"("a\"\né")", R"([("x", some([[]])), ("y", none)])"}) {
      EXPECT_EQ(streamed("after(" + list + ")", engine).streamed, list + '\n');
    }
  }
}

TEST(StreamedLists, JoinOnWhatIsStuck) {
  EXPECT_EQ(streamed("after(1 : 2 : tail([]))").streamed, "[1, 2] ++ tail([])\n");
  EXPECT_EQ(streamed("after(['a', head([]), 'b'])").streamed, "\"a\" ++ [head([])] ++ \"b\"\n");
}

TEST(StreamedLists, NeedNoEndAndLittleMemory) {
  const Witness run = streamed("map(\\x -> x * x, iterate(\\x -> x + 1, 1)) with steps 3000000, memory \"40M\"");
  EXPECT_TRUE(run.streamed.starts_with("[1, 4, 9, "));
  EXPECT_THAT(run.errors, HasSubstr("step limit"));
  EXPECT_THAT(streamed("ones -> 1 : ones\nones with steps 1000").errors, HasSubstr("step limit"));
}

TEST(StreamedLists, AreNotWhatCouldBeTakenBackOrIsNoList) {
  EXPECT_EQ(streamed("after([1, head([])] ? [2])").whole, "[2]");
  EXPECT_EQ(streamed("after(1 : xs)").whole, "1 : xs");
  EXPECT_EQ(streamed("after(some([1]))").whole, "some([1])");
  EXPECT_EQ(streamed("after([])").whole, "[]");
}

TEST(Inspection, TypesOfTermsAndOfTheirUnknowns) {
  const Witness run("foldr\nzip(xs, [n + 1])\nassert true", {});
  EXPECT_EQ(run.program->type_of(0)->type, "(a, b -> b), b, List(a) -> b");
  const Typing typing = run.program->type_of(1).value();
  EXPECT_EQ(typing.type, "List((a, Int))");
  ASSERT_EQ(typing.unknowns.size(), 2);
  EXPECT_EQ(typing.unknowns[0].name + typing.unknowns[0].type, "xsList(a)");
  EXPECT_FALSE(run.program->type_of(2));
}

TEST(Inspection, NamesAndDefinitions) {
  Witness run("data T(a) = leaf | node(T(a), a)\nmap(x) -> if x then leaf else leaf", {});
  EXPECT_THAT(run.program->names(), testing::IsSupersetOf({"T", "leaf", "map", "reverse"}));
  EXPECT_THAT(run.program->names(), Not(Contains(testing::AnyOf("if", "numeral", "+"))));
  EXPECT_EQ(run.program->describe("T", {}, run).at(0).declaration, "data T(a) = leaf | node(T(a), a)");
  const Definition own = run.program->describe("map", {}, run).at(0);
  EXPECT_EQ(own.declaration, "op map :: Bool -> T(a)");
  EXPECT_EQ(own.clauses.at(0).place, "test.vly:2");
  EXPECT_EQ(run.program->describe("prelude.map", {}, run).at(0).clauses.size(), 2);
  EXPECT_THAT(run.program->describe("nothing", {}, run), IsEmpty());
}

}  // namespace
}  // namespace valley::api
