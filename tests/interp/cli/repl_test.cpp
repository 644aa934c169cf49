#include <gmock/gmock.h>

#include <optional>

#include "tests/interp/cli/process.hpp"

namespace valley::test {
namespace {

using testing::HasSubstr;
using testing::Not;

Finished piped(std::string_view input) { return run_valley({}, input); }

TEST(PipedRepl, TakesTermsStatementsAndDefinitions) {
  const Finished run = piped("1 + 1\n\n# a comment\nf(0) -> 1\nf(1) -> 5\neval f(1)\nf(x) =? 1");
  EXPECT_EQ(run.out, "2\n5\nx = 0\nno more answers\n");
  EXPECT_EQ(run.err, "");
  EXPECT_EQ(run.status, 0);
}

TEST(PipedRepl, AnEntryGoesOnWhileUnfinishedOrIndented) {
  EXPECT_EQ(piped("f(x) ->\nx + 1\nsum([f(1),\n2])\ng(x) -> y\n  if y <- f(x)\ng(4)\n").out, "4\n5\n");
  EXPECT_EQ(piped("  1\n  2\n").out, "1\n2\n");
  EXPECT_EQ(piped("1 +\r\n2\r\n:quit\r\n").out, "3\n");
}

TEST(PipedRepl, AnEmptyLineGivesUpAnUnfinishedEntry) {
  const Finished run = piped("(1 +\n\n2\n");
  EXPECT_EQ(run.out, "2\n");
  EXPECT_EQ(run.status, 2);
}

TEST(PipedRepl, ACommandEndsAnUnfinishedEntry) {
  const Finished run = piped("let y = 5\n:type not\n(1\n:xs)\n");
  EXPECT_EQ(run.out, "not :: Bool -> Bool\n1 : xs\n");
  EXPECT_THAT(run.err, HasSubstr("expected `in`"));
}

TEST(PipedRepl, AFullStopDoesNotAskForMore) { EXPECT_EQ(piped("not(true).\n2\n").out, "2\n"); }

TEST(PipedRepl, ALineMayBeLongerThanWhatIsReadAtOnce) {
  EXPECT_EQ(piped("1\n2 +" + std::string(200'000, ' ') + "3\n4").out, "1\n5\n4\n");
}

TEST(PipedRepl, ABlockHoldsRulesThatNeedEachOther) {
  const Finished run =
      piped(":{\neven(n) -> n == 0 || odd(n - 1)\nodd(n) -> n != 0 && even(n - 1)\nodd(3)\n:}\neven(3)");
  EXPECT_EQ(run.out, "true\nfalse\n");
}

TEST(PipedRepl, AnErrorLosesNoDefinition) {
  const Finished run = piped("f(x) -> x + 1\nf(true) -> 0\n:nonsense\nf(1)\n");
  EXPECT_EQ(run.out, "2\n");
  EXPECT_THAT(run.err, HasSubstr("<input 2>:1:"));
  EXPECT_THAT(run.err, HasSubstr("`:nonsense`"));
  EXPECT_EQ(run.status, 2);
}

TEST(PipedRepl, AnOldStatementDoesNotBindALaterDefinition) {
  EXPECT_EQ(piped("x + 1\nx -> true\nx\n").out, "x + 1\ntrue\n");
}

TEST(PipedRepl, AWarningComesOnce) {
  const Finished run = piped("f(0) -> 1\nf(n) -> 2\nf(0)\nf(1)\n");
  EXPECT_EQ(run.out, "1\n2\n");
  EXPECT_THAT(run.err, HasSubstr("warning:"));
  EXPECT_EQ(run.err.find("warning:"), run.err.rfind("warning:"));
}

TEST(PipedRepl, AnEquationMeantAsAGoalWarnsAtOnce) { EXPECT_THAT(piped("x + 1 = 3\n").err, HasSubstr("`=?`")); }

TEST(PipedRepl, DefinitionsCanBeListedAndForgotten) {
  EXPECT_EQ(piped("a -> 1\na\nb -> 2\n:list\n:undo\n(a, b)\n:clear\n(a, b)\n").out,
            "1\na -> 1\nb -> 2\n(1, b)\n(a, b)\n");
}

TEST(PipedRepl, RulesGuessesAtAMisspeltName) { EXPECT_THAT(piped(":rules lenght\n").err, HasSubstr("`length`?")); }

TEST(PipedRepl, HelpAndQuit) {
  EXPECT_THAT(piped(":help\n").out, HasSubstr(":reload"));
  EXPECT_EQ(piped("1\n:q\n2\n").out, "1\n");
}

TEST(PipedRepl, AnswersEachLineBeforeTheNextComes) {
  const Folder folder;
  const std::string file = folder.write("f.vly", "f -> 1\neval 100");
  Process repl({"-i", file});
  repl.type("g -> f * 10\ng\n");
  ASSERT_TRUE(repl.await("10\n"));
  folder.write("f.vly", "f -> 2");
  repl.type(":reload\ng\n");
  ASSERT_TRUE(repl.await("20\n"));
  folder.write("f.vly", "f -> (");
  repl.type(":r\ng\n:load " + folder.write("other file.vly", "f -> 3") + "\ng\n");
  const Finished run = repl.finish();
  EXPECT_EQ(run.out, "10\n20\n20\n30\n");
  EXPECT_THAT(run.err, HasSubstr("f.vly:1:"));
}

TEST(PipedRepl, StopsIfItsFileDoesNotLoad) {
  const Finished run = run_valley({"-i", "no such file.vly"}, "1\n");
  EXPECT_EQ(run.out, "");
  EXPECT_EQ(run.status, 2);
}

TEST(PipedRepl, AnImportThatBreaksOnTheDiskLosesNothing) {
  const Folder folder;
  folder.write("lib.vly", "f -> 1");
  Process repl({"-i", folder.write("main.vly", "import \"lib.vly\"\ng -> f * 10")});
  repl.type("g\n");
  ASSERT_TRUE(repl.await("10\n"));
  folder.write("lib.vly", "f -> (");
  repl.type(":reload\ng + 1\n");
  ASSERT_TRUE(repl.await("11\n"));
  folder.write("lib.vly", "f -> 2");
  repl.type(":reload\ng\n");
  EXPECT_EQ(repl.finish().out, "10\n11\n20\n");
}

TEST(PipedRepl, ShowsTypes) {
  EXPECT_EQ(piped(":type map\n:t ++\n:t [x + 1]\n").out,
            "map :: (a -> b), List(a) -> List(b)\n(++) :: List(a), List(a) -> List(a)\n"
            "[x + 1] :: List(Int)\n  x :: Int\n");
  EXPECT_EQ(piped("a ⊕ _ -> a\n:type ⊕\n").out, "(⊕) :: a, b -> a\n");
  EXPECT_THAT(piped(":type nothing\n").err, HasSubstr("is called `nothing`"));
  EXPECT_THAT(piped(":type check\n").err, HasSubstr("takes one term"));
}

TEST(PipedRepl, AQuestionDefinesNothing) {
  const Finished run = piped(":type a -> 1\n:why a -> 1\na\n");
  EXPECT_EQ(run.out, "a\n");
  EXPECT_THAT(run.err, HasSubstr("this is a definition"));
}

TEST(PipedRepl, ShowsRulesAsTheyAreNow) {
  EXPECT_EQ(piped("f(0) -> 1\nf(10) -> 2\n:rules f\n").out,
            "op f :: Int -> Int\nf(0) -> 1    # <input 1>:1\nf(10) -> 2   # <input 2>:1\n");
  EXPECT_THAT(piped("sort T\nop f :: T -> T\nx = f(f(x))\ncomplete\n:rules f\n").out,
              testing::EndsWith("op f :: T -> T\nf(f(x)) -> x   # by complete\n"));
  EXPECT_THAT(piped(":rules nothing\n").err, HasSubstr("`nothing`"));
}

TEST(PipedRepl, TellsWhyACallIsStuck) {
  EXPECT_EQ(piped("f(n) -> n if n > 0\n:why f(0)\n:why f(1)\n").out,
            "f(0)\n  `f(0)` is stuck\n    f(n) (<input 1>:1): the condition `n > 0` is `false`\n"
            "1\n  nothing in it is stuck\n");
}

TEST(PipedRepl, TracesOnceOrUntilTurnedOff) {
  EXPECT_EQ(piped(":trace 1 + 1\n2 + 2\n:trace\n3 + 3\n:trace\n4 + 4\n").err,
            "(+) at root  ==>  2\n(+) at root  ==>  6\n");
}

TEST(PipedRepl, OptionsCanBeSetAndUnset) {
  const Finished run = run_valley({"--limit", "1"}, ":set limit many\nx =? (1 ? 2)\n:unset limit\nx =? (3 ? 4)\n");
  EXPECT_EQ(run.out, "x = 1\nstopped after 1 answer\nx = 3\nx = 4\nno more answers\n");
  EXPECT_THAT(run.err, HasSubstr("`limit` takes"));
  EXPECT_THAT(piped(":set timeout 2.5\n:set\n").out, testing::ContainsRegex("timeout +2.5 "));
}

TEST(PipedRepl, SavesTheFileWithWhatWasTyped) {
  const Folder folder;
  const std::string file = folder.write("a.vly", "  # mine\n  f -> 1\n  eval f");
  const Finished run = run_valley({"-i", file}, "data T = t\ng(x) ->\n x\n:save\n:list\n:reload\n(f, g(t))\n");
  EXPECT_EQ(run.out + run.err, "(1, t)\n");
  EXPECT_EQ(read_file(file), "  # mine\n  f -> 1\n  eval f\n\n  data T = t\n  g(x) ->\n   x\n");
}

TEST(PipedRepl, SavingReplacesNoOtherFileAndWritesNoneThatFails) {
  const Folder folder;
  const std::string other = folder.write("sub/other.vly", "precious");
  EXPECT_THAT(piped("f -> 1\n:save " + other + "\n").err, HasSubstr("is there already"));
  EXPECT_EQ(read_file(other), "precious");

  folder.write("lib.vly", "");
  const std::string elsewhere = folder.path() / "sub/new.vly";
  const Finished run = run_valley({"-i", folder.write("a.vly", "import \"lib.vly\"")}, ":save " + elsewhere + "\n");
  EXPECT_THAT(run.err, HasSubstr("is not written"));
  EXPECT_FALSE(std::filesystem::exists(elsewhere));
}

TEST(PipedRepl, SavesInAnotherFormat) {
  const Folder folder;
  const std::string file = folder.path() / "a.trs";
  EXPECT_EQ(piped("data T = t\nf(t) -> t\n:save " + file + "\n").err, "");
  EXPECT_THAT(read_file(file), HasSubstr("f(t) -> t"));
}

class TerminalRepl : public testing::Test {
 protected:
  static constexpr std::string_view kCtrlC = "\x03", kCtrlD = "\x04", kCtrlP = "\x10";

  void start(const std::string& terminal = "dumb", const std::string& no_colour = "") {
    repl_.emplace(Arguments{"--search", "depth"}, Process::Wiring::Terminal,
                  Arguments{"XDG_STATE_HOME=" + state_.path().string(), "TERM=" + terminal, "NO_COLOR=" + no_colour,
                            "INPUTRC=/dev/null"});
    ASSERT_TRUE(repl_->await("valley> "));
  }
  void SetUp() override { start(); }

  /// Types, and expects these texts in this order.
  void converse(std::string_view typed, std::initializer_list<std::string_view> replies) {
    repl_->type(typed);
    for (const std::string_view reply : replies) ASSERT_TRUE(repl_->await(reply)) << repl_->out();
  }

  Folder state_;
  std::optional<Process> repl_;
};

TEST_F(TerminalRepl, PromptsForTheRestOfAnEntry) {
  converse("6 *\n", {"...> "});
  converse("7\n", {"42\r\n", "valley> "});
  converse("oops(\n\n", {"error", "valley> "});
  converse("exit\n", {":quit", "valley> "});
  repl_->type(kCtrlD);
  EXPECT_EQ(repl_->finish().status, 0);
}

TEST_F(TerminalRepl, AdvisesWhereItDiffersFromOtherPrompts) {
  converse("y -> 5\n", {"valley> "});
  converse("y -> 6\n", {"warning", ":undo takes it back", "valley> "});
  converse("  if true\n", {"error", "between :{ and :}", "valley> "});
}

TEST_F(TerminalRepl, OffersOneAnswerAtATime) {
  converse("between(1, 30) =? n\n", {"n = 1\r\n", "more?"});
  EXPECT_THAT(repl_->out(), Not(HasSubstr("n = 2")));
  converse("\n", {"n = 2\r\n", "more?"});
  converse("a", {"n = 30\r\nno more answers", "valley> "});
  converse("between(1, 30) =? m\n", {"m = 1\r\n", "more?"});
  converse("\x1b[Aq", {"stopped after 1 answer\r\n", "valley> "});  // The arrow key is ignored.
  converse("between(1, 30) =? k with limit 2\n", {"k = 1\r\nk = 2\r\nstopped after 2 answers", "valley> "});
}

TEST_F(TerminalRepl, CtrlCStopsWhatIsGoingOnAndLosesNothing) {
  converse("spin(n) -> spin(n + 1)\n", {"valley> "});
  converse("(1 ? spin(0)) =? x with timeout none, limit all\n", {"x = 1\r\n"});
  converse(kCtrlC, {"interrupted", "valley> "});
  converse("(1 ? 2) =? y\n", {"more?"});
  converse(kCtrlC, {"stopped after 1 answer", "valley> "});
  converse("[1,\n", {"...> "});
  converse(kCtrlC, {"valley> "});
  converse("length([spin(0)]) * 77\n", {"\n77\r\n"});
}

TEST_F(TerminalRepl, AnInfiniteListPrintsAsItIsComputed) {
  converse("from(n) -> n : from(n + 1)\n", {"valley> "});
  converse("filter(\\x -> x < 3, from(0))\n", {"[0, 1, 2"});
  converse(kCtrlC, {" ...\r\n", "interrupted", "valley> "});
  converse("from(7)\n", {"[7, 8, 9, "});
  converse(kCtrlC, {"interrupted", "valley> "});
  converse("take(2, from(40))\n", {"[40, 41]\r\n"});
}

TEST_F(TerminalRepl, TabCompletesNamesCommandsAndPaths) {
  state_.write("some file.vly", "quadruple(x) -> 4 * x");
  converse(":lo\t" + state_.path().string() + "/so\t\n", {"loaded ", "valley> "});
  converse("quadr\t(11)\n", {"44\r\n", "valley> "});
  converse("takeW\t(\\x -> x < 2, [1, 2])\n", {"[1]\r\n", "valley> "});
  converse("fold\t", {"foldl", "foldr", "valley> fold"});
}

TEST_F(TerminalRepl, AMarkedPasteIsOneEntryBetweenItsCommands) {
  start("xterm", "1");
  converse(
      "\x1b[200~even(n) -> n == 0 || odd(n - 1)\r\rodd(n) -> n != 0\r\t&& even(n - 1)\r:type odd\rodd(3)\r\x1b[201~\r",
      {"odd :: Int -> Bool\r\n", "true\r\n"});
}

TEST_F(TerminalRepl, AnUnmarkedPasteKeepsItsIndentedLines) {
  converse("f(x) -> y\r\tif y <- x * 2\rf(21)\r", {"42\r\n"});
  EXPECT_THAT(repl_->out(), Not(HasSubstr("error")));
}

TEST_F(TerminalRepl, AsksBeforeItReplacesAFile) {
  const std::string file = state_.write("a.vly", "before");
  converse("f -> 1\n:save " + file + "\n", {"replace it?"});
  converse("n", {"left as it is", "valley> "});
  EXPECT_EQ(read_file(file), "before");
  converse(":save " + file + "\n", {"replace it?"});
  converse("y", {"saved ", "valley> "});
  EXPECT_EQ(read_file(file), "f -> 1\n");
}

TEST_F(TerminalRepl, ColourIsForATerminalThatWantsIt) {
  const auto has_colour = [&](const std::string& terminal, const std::string& no_colour) {
    start(terminal, no_colour);
    converse("1 + true\n", {"error:", "valley> "});
    return repl_->out().find("\x1b[1;") != std::string::npos;
  };
  EXPECT_FALSE(has_colour("xterm", "1"));
  EXPECT_FALSE(has_colour("dumb", ""));
  EXPECT_TRUE(has_colour("xterm", ""));
  EXPECT_THAT(repl_->out(), HasSubstr("\x1b[1;31merror:\x1b[0m"));
  EXPECT_THAT(Process({"-e", "1 + true"}, Process::Wiring::Pipes, {"TERM=xterm", "NO_COLOR="}).finish().err,
              Not(HasSubstr("\x1b")));
}

TEST_F(TerminalRepl, HistoryOutlivesIt) {
  converse("1\n", {"valley> "});
  converse("1000 +\n234\n", {"1234\r\n", "valley> "});
  repl_->type(":quit\n");
  repl_->finish();
  start();
  converse(std::string(kCtrlP) + std::string(kCtrlP) + "\n", {"1234\r\n"});
}

}  // namespace
}  // namespace valley::test
