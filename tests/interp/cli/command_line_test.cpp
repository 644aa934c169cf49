#include <gmock/gmock.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>

#include "interp/cli/memory.hpp"
#include "tests/interp/cli/process.hpp"
#include "tests/interp/cli/refusal.hpp"

namespace valley::test {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

constexpr const char* kSpin = "spin(n) -> spin(n + 1)";

constexpr const char* kRec = R"(REC-SPEC Sum
SORTS
  N
CONS
  z : -> N
  s : N -> N
OPNS
  plus : N N -> N
VARS
  X Y : N
RULES
  plus(z, Y) -> Y
  plus(X, z) -> z
  plus(s(X), Y) -> s(plus(X, Y))
EVAL
  plus(s(z), s(z))
END-SPEC
)";

void expect_output(const Finished& run, std::string_view out) {
  EXPECT_EQ(run.out, out);
  EXPECT_EQ(run.err, "");
  EXPECT_EQ(run.status, 0);
}

TEST(CommandLine, RunsAFileWithOrWithoutRun) {
  const Folder folder;
  const std::string file = folder.write("a file.vly", "eval 1 + 1");
  expect_output(run_valley({file}), "2\n");
  expect_output(run_valley({"run", file}), "2\n");
  expect_output(run_valley({"--timeout=5", "run", "--steps", "100", "--", file}), "2\n");
}

TEST(CommandLine, ADashIsStandardInput) { expect_output(run_valley({"-"}, "f(x) ->\n  x + 1\neval f(1)"), "2\n"); }

TEST(CommandLine, StatementsReplaceTheFilesOwn) {
  const Folder folder;
  const std::string file = folder.write("f.vly", "f(x) -> x + 1\neval 0");
  expect_output(run_valley({file, "-e", "f(1)", "-e", "f(x) =? 5"}), "2\nx = 4\nno more answers\n");
  expect_output(run_valley({"-e", "f(1)", file}), "2\n");
}

TEST(CommandLine, AStatementIsTakenAsItIs) {
  expect_output(run_valley({"-e", "[1,2]", "-e", "[]", "-e", "-1", "-e", "-x + 1 - -x == 0 || true", "-e", "\"a\""}),
                "[1, 2]\n[]\n-1\n" + run_valley({"-"}, "eval -x + 1 - -x == 0 || true").out + "\"a\"\n");
}

TEST(CommandLine, RecFilesRunWithoutOverlapWarnings) {
  const Folder folder;
  const std::string file = folder.write("sum.rec", kRec);
  expect_output(run_valley({file}), "s(s(z))\n");
  expect_output(run_valley({"-"}, kRec), "s(s(z))\n");
  expect_output(run_valley({file, "-e", "plus(z, s(z))"}), "s(z)\n");
  expect_output(run_valley({"-i", file}, "plus(z, s(z))\nplus(z, z)\n"), "s(z)\nz\n");
}

TEST(CommandLine, HelpAndVersion) {
  const Finished help = run_valley({"--help"});
  EXPECT_EQ(help.status, 0);
  EXPECT_THAT(help.out, HasSubstr("--timeout SECONDS|none"));
  EXPECT_THAT(run_valley({"--version"}).out, StartsWith("valley 0."));
}

TEST(CommandLine, EachCommandHasItsOwnHelp) {
  for (const auto& [command, own, foreign] :
       {std::tuple("run", "--graph", "--save"), std::tuple("complete", "--order", "--limit"),
        std::tuple("prove", "--jobs", "--only"), std::tuple("check", "--only", "--order"),
        std::tuple("convert", "--to", "--timeout")}) {
    const Finished help = run_valley({command, "--help"});
    EXPECT_THAT(help.out, StartsWith(std::string("Usage: valley ") + command));
    EXPECT_THAT(help.out, HasSubstr(own));
    EXPECT_THAT(help.out, testing::Not(HasSubstr(foreign)));
    expect_output(run_valley({"help", command}), help.out);
  }
}

TEST(CommandLine, WrongUsageOfPictures) {
  expect_refusal({"--graph", "program.vly", "-e", "1"}, "ends in `.dot`");
  expect_refusal({"--graph", "no such folder/a.dot", "-e", "1"}, "cannot write");
  expect_refusal({"--graph", "a.dot", "-e", "assert true"}, "no `eval` or `solve`");
  expect_refusal({"--graph-nodes", "10001", "-e", "1"}, "from 1 to 10000");
  expect_refusal({"prove", "a.vly", "--graph", "a.dot"}, "valley prove --help");
}

TEST(CommandLine, WrongUsage) {
  expect_refusal({"proof", "a.vly"}, "no command `proof`");
  expect_refusal({"--frobnicate"}, "`--frobnicate`");
  expect_refusal({"-e"}, "-e");
  expect_refusal({"run"}, "needs a file");
  expect_refusal({"a.vly", "b.vly"}, "one file");
  expect_refusal({"-i", "-e", "1"}, "`-i`");
  expect_refusal({"-e", "1", "--timeout", "soon"}, "`timeout`");
  expect_refusal({"-e", "1", "--memory", "-5"}, "`memory`");
  expect_refusal({"-e", "1", "--search", "wide"}, "`search`");
  expect_refusal({"no such file.vly"}, "cannot read `no such file.vly`");
  expect_refusal({"."}, "cannot read `.`");
  expect_refusal({"-e", "1", "-e", "1 +"}, "<-e 2>:1:");
}

TEST(CommandLine, GuessesWhatWrongUsageMeant) {
  const Folder folder;
  folder.write("a.vly", "");
  expect_refusal({folder.path() / "a"}, "a.vly`?");
  expect_refusal({folder.write("b.vly", "import \"a\"")}, "did you mean `a.vly`?");
  expect_refusal({"--verison"}, "did you mean `--version`?");
  expect_refusal({"--time-out=1"}, "did you mean `--timeout`?");
  expect_refusal({"--json"}, "`--output json`");
  expect_refusal({"chek", "a.vly"}, "did you mean `check`?");
  expect_refusal({"eval", "1"}, "follows `-e`");
  expect_refusal({"1 + 1"}, "follows `-e`");
  expect_refusal({"repl"}, "alone starts the REPL");
  expect_refusal({"-e", "1", "--timeout"}, "`--timeout` needs a value");
  expect_refusal({}, "did you mean `graph`?", ":set grap a.dot\n");
}

TEST(CommandLine, OnlyAPersonIsToldThatNothingRan) {
  expect_output(run_valley({"-e", "f -> 1"}), "");
  EXPECT_THAT(Process({"-e", "f -> 1"}, Process::Wiring::Terminal).finish().out, HasSubstr("no statement to run"));
}

TEST(CommandLine, FlagsSetTheLimits) {
  for (const auto& [flag, value, message] :
       {std::tuple("--timeout", "0.05", "time limit of 0.05 seconds"),
        std::tuple("--steps", "1000", "step limit of 1000"), std::tuple("--memory", "20M", "memory limit of 20 MiB")}) {
    const Finished run = run_valley({flag, value, "-e", "grow(n) -> 1 + grow(n + 1)", "-e", "grow(0)"});
    EXPECT_EQ(run.status, 3);
    EXPECT_THAT(run.err, HasSubstr(message));
  }
  expect_output(run_valley({"--limit", "1", "-e", "x =? (1 ? 2)"}), "x = 1\nstopped after 1 answer\n");
}

TEST(CommandLine, TheTimeLimitEndsAVastText) {
  const Finished run = run_valley({"-e", "data T = o | t(T, T)", "-e", "head(drop(80, iterate(\\x -> t(x, x), o)))",
                                   "--timeout", "0.3", "-e", "1"});
  EXPECT_EQ(run.status, 3);
  EXPECT_THAT(run.err, HasSubstr("time limit"));
  EXPECT_TRUE(run.out == "1\n" || run.out.ends_with(" ...\n1\n"));
}

TEST(CommandLine, StatisticsAndTracesGoToStandardError) {
  const Finished plain = run_valley({"--stats", "-e", "1 + 1"});
  EXPECT_EQ(plain.out, "2\n");
  EXPECT_THAT(plain.err, testing::ContainsRegex("^<-e 1>:1:1: engine (native|bytecode) \\(.*\\); "));
  const Finished traced = run_valley({"--trace", "--stats", "-e", "f(x) -> [x]", "-e", "some(f(1))"});
  EXPECT_EQ(traced.out, "some([1])\n");
  EXPECT_THAT(traced.err, HasSubstr("some([1])"));
  EXPECT_THAT(traced.err, HasSubstr("engine reference"));
}

TEST(CommandLine, ResultsComeWhileTheNextStatementRunsAndCtrlCEndsOnlyThat) {
  for (const char* engine : {"native", "bytecode", "reference"}) {
    Process valley({"--engine", engine, "-e", kSpin, "-e", "(1 ? spin(0)) =? x with timeout none", "-e", "2"});
    ASSERT_TRUE(valley.await("x = 1\n"));
    valley.signal(SIGINT);
    const Finished run = valley.finish();
    EXPECT_EQ(run.out, "x = 1\nstopped after 1 answer: interrupted\n2\n");
    EXPECT_EQ(run.status, 130);
  }
}

TEST(CommandLine, AClosedPipeEndsItQuietly) {
  Process valley({"-e", "from(n) -> n ? from(n + 1)", "-e", "from(0) =? x with limit all, timeout none"});
  ASSERT_TRUE(valley.await("x = 0\n"));
  valley.close_output();
  const Finished run = valley.finish();
  EXPECT_EQ(run.err, "");
  EXPECT_EQ(run.status, 141);
}

TEST(CommandLine, AFullDiskIsAnError) {
  const Folder folder;
  const std::string errors = folder.path() / "errors";
  const int status = std::system(("'" + binary() + "' -e 1 >/dev/full 2>'" + errors + "'").c_str());
  EXPECT_EQ(WEXITSTATUS(status), 2);
  EXPECT_THAT(read_file(errors), EndsWith("No space left on device\n"));
}

TEST(CommandLine, AClosedPipeEndsASearchThatWouldPrintNoMore) {
  Process valley({"-e", kSpin, "-e", "(1 ? spin(0)) =? x with timeout none"});
  ASSERT_TRUE(valley.await("x = 1\n"));
  valley.close_output();
  EXPECT_EQ(valley.finish().status, 141);
}

/// Gives standard error, and then the exit status. `before` and `arguments` are for a shell.
std::string errors_in_shell(const Folder& folder, const std::string& before, const std::string& arguments) {
  const std::string command = "cd '" + folder.path().string() + "' && (" + before + "'" + binary() + "' 2>&1 " +
                              arguments + "; echo $?) | cat >errors";
  EXPECT_EQ(std::system(command.c_str()), 0);
  return read_file(folder.path() / "errors");
}

TEST(CommandLine, NoKindOfOutputIsLostInSilence) {
  const Folder folder;
  folder.write("a.trs", "(VAR x) (RULES f(x) -> x)");
  folder.write("typed", ":help");
  for (const char* arguments : {"--help", "-e 1 --output json", "convert a.trs --to ari", "<typed"}) {
    EXPECT_THAT(errors_in_shell(folder, "", arguments + std::string(" >/dev/full")), EndsWith("left on device\n2\n"));
  }
  EXPECT_THAT(errors_in_shell(folder, "ulimit -f 0; ", "-e 1 >out"), EndsWith("File too large\n2\n"));
}

TEST(CommandLine, AFileThatCannotBeWrittenWholeStaysAsItWas) {
  const Folder folder;
  const std::string file = folder.write("a.dot", "before");
  EXPECT_THAT(errors_in_shell(folder, "ulimit -f 0; ", "-e 1 --graph a.dot"), EndsWith("`a.dot`: File too large\n2\n"));
  EXPECT_EQ(read_file(file), "before");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
}

TEST(CommandLine, WhatCannotBeReadIsNamed) {
  const Folder folder;
  std::filesystem::create_symlink("loop.vly", folder.path() / "loop.vly");
  expect_refusal({folder.path() / "loop.vly"}, "loop.vly`: Too many levels");
  expect_refusal({folder.write("a.vly", "import \"loop.vly\"")}, "a.vly:1:8: error: cannot read");
  for (const char* arguments : {"- <.", "<."}) {
    EXPECT_THAT(errors_in_shell(folder, "", arguments), EndsWith("standard input: Is a directory\n2\n"));
  }
}

TEST(CommandLine, AnImportCycleIsAnError) {
  const Folder folder;
  const std::string file = folder.write("a.vly", "import \"lib/b.vly\"\neval 1");
  folder.write("lib/b.vly", "import \"../a.vly\"");
  expect_refusal({file}, "b.vly:1:8: error:");
  expect_refusal({"-i", file}, "imports itself");
}

TEST(Memory, TheTightestControlGroupCounts) {
  const Folder root;
  EXPECT_EQ(cli::cgroup_memory(root.path()), std::nullopt);
  root.write("proc/self/cgroup", "0::/outer/inner\n");
  root.write("sys/fs/cgroup/outer/inner/memory.max", "max\n");
  EXPECT_EQ(cli::cgroup_memory(root.path()), std::nullopt);
  root.write("sys/fs/cgroup/outer/memory.max", "5000\n");
  EXPECT_EQ(cli::cgroup_memory(root.path()), 5000);

  // A container of the first version sees its own group as the root.
  root.write("proc/self/cgroup", "5:cpu:/other\n4:memory:/unseen\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
  EXPECT_EQ(cli::cgroup_memory(root.path()), 7000);
}

}  // namespace
}  // namespace valley::test
