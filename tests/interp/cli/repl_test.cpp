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

class TerminalRepl : public testing::Test {
 protected:
  static constexpr std::string_view kCtrlC = "\x03", kCtrlD = "\x04", kCtrlP = "\x10";

  void start() {
    repl_.emplace(Arguments{"--search", "depth"}, Process::Wiring::Terminal,
                  Arguments{"XDG_STATE_HOME=" + state_.path().string(), "TERM=dumb", "INPUTRC=/dev/null"});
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
