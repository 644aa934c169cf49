// `valley complete`, `prove`, `check` and `convert`.
#include <gmock/gmock.h>

#include <csignal>

#include "tests/interp/cli/process.hpp"
#include "tests/interp/cli/refusal.hpp"

namespace valley::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

const std::string kGroups = "(VAR x y z) (RULES *(e, x) -> x  *(i(x), x) -> e  *(*(x, y), z) -> *(x, *(y, z)))";
/// They have no finite convergent system.
const std::string kBands = "(VAR x y z) (RULES *(x, x) -> x  *(*(x, y), z) -> *(x, *(y, z)))";
const std::string kInvolution = "sort T\nop a :: T\nop f :: T -> T\nf(f(x)) = x\n";

void expect_verdict(const Finished& run, const std::string& first_line, int status) {
  EXPECT_THAT(run.out, StartsWith(first_line + '\n')) << run.err;
  EXPECT_EQ(run.status, status) << run.err;
}

TEST(Check, AnswersAllFourQuestionsOrOnlyOne) {
  const Finished all = run_valley({"check", "-"}, "f([]) -> 0\neval 1");
  expect_verdict(all, "orthogonal: yes", 1);
  EXPECT_THAT(all.out, HasSubstr("\nexhaustive: no\n  no rule applies to:\n    f(_ : _)\n"));
  const Finished one = run_valley({"check", "-", "--only", "termination"}, kGroups);
  expect_verdict(one, "terminating: yes", 0);
  EXPECT_THAT(one.out, Not(HasSubstr("confluent")));
  expect_refusal({"check"}, "needs a file");
  expect_refusal({"check", "-", "--only", "speed"}, "`termination`");
}

TEST(Check, AnswersAsCompetitionsWant) {
  const Arguments arguments{"check", "-", "--only", "termination", "--output", "competition"};
  expect_verdict(run_valley(arguments, kGroups), "YES", 0);
  expect_verdict(run_valley(arguments, "(RULES a -> f(a))"), "NO", 1);
  expect_verdict(run_valley(arguments, "f(0) -> 0\nf(n) -> f(n - 1) otherwise"), "MAYBE", 1);
}

TEST(Complete, SavesAFileThatLoadsAgainInEachFormat) {
  const Folder folder;
  const std::string groups = folder.write("groups.trs", kGroups);
  for (const std::string name : {"out.trs", "out.ari", "out.vly", "out.p"}) {
    const std::string out = folder.write(name, "what was there");
    expect_verdict(run_valley({"complete", groups, "--order", "lpo(i, *, e)", "--save", out}), "convergent: 10 rules",
                   0);
    EXPECT_THAT(read_file(out), HasSubstr("convergent: 10 rules"));
    expect_verdict(run_valley({"prove", out, "i(i(u)) = u"}), "proved", 0);
    if (name != "out.p") expect_verdict(run_valley({out, "-e", "i(i(i(e)))"}), "e", 0);
  }
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 5);
}

TEST(Complete, SavesEquationsWithTheRules) {
  const Folder folder;
  const std::string out = folder.path() / "out.trs";
  ASSERT_EQ(run_valley({"complete", "-", "--save", out}, "(VAR x y) (RULES f(x, y) -> f(y, x))").status, 0);
  EXPECT_THAT(read_file(out), HasSubstr("(THEORY (EQUATIONS"));
  EXPECT_EQ(run_valley({out, "-e", "complete", "-e", "assert f(u, v) = f(v, u)"}).status, 0);
}

TEST(Complete, ReplacesNoInputUnderAnyName) {
  const Folder folder;
  const std::string library = folder.write("library.vly", kInvolution);
  const std::string main = folder.write("main.vly", "import \"library.vly\"");
  fs::create_symlink(main, folder.path() / "soft.vly");
  fs::create_hard_link(main, folder.path() / "hard.vly");
  for (const std::string name : {"main.vly", "./main.vly", "library.vly", "soft.vly", "hard.vly"})
    expect_refusal({"complete", main, "--save", folder.path() / name}, "is an input");
  EXPECT_EQ(read_file(library), kInvolution);
}

TEST(Complete, LeavesTheTargetAloneUnlessThereIsASystemToSave) {
  const Folder folder;
  const std::string out = folder.write("out.ari", "before");
  const Finished unfinished = run_valley({"complete", "-", "--steps", "200", "--save", out}, kBands);
  expect_verdict(unfinished, "unknown", 1);
  EXPECT_THAT(unfinished.out, HasSubstr("\n  *(x, x) -> x\n"));
  EXPECT_THAT(unfinished.err, HasSubstr("is not written"));
  EXPECT_EQ(run_valley({"convert", "-", "--save", out}, "f(x) -> x + 1").status, 2);
  EXPECT_EQ(read_file(out), "before");
}

TEST(Complete, ShowsProgressOnATerminalAndWhatItHasAtCtrlC) {
  const Folder folder;
  Process valley({"complete", folder.write("a.trs", kBands), "--timeout", "none"}, Process::Wiring::Terminal,
                 {"TERM=xterm", "NO_COLOR=1"});
  ASSERT_TRUE(valley.await(" pairs, "));
  valley.signal(SIGINT);
  EXPECT_TRUE(valley.await("\x1b[Kunknown"));
  EXPECT_TRUE(valley.await("*(x, x) -> x"));
  EXPECT_EQ(valley.finish().status, 130);
}

TEST(Prove, RunsOnlyTheProofsOfAFile) {
  const Finished run = run_valley({"prove", "-"}, kInvolution + "eval a\nprove f(f(a)) = a\nprove f(a) = a");
  expect_verdict(run, "proved", 1);
  EXPECT_THAT(run.out, HasSubstr("\ndisproved\n"));
  expect_verdict(run_valley({"prove", "-", "x = y if f(x) = f(y)"}, kInvolution + "prove f(a) = a"), "proved", 0);
  expect_refusal({"prove", "-"}, "nothing to prove", kInvolution);
}

TEST(Prove, AGoalDoesNotRestOnTheFilesOwnConjecture) {
  const std::string problem =
      "cnf(a, axiom, f(a) = b). cnf(h, negated_conjecture, a = b). cnf(g, negated_conjecture, f(b) != b).";
  expect_verdict(run_valley({"prove", "-"}, problem), "proved", 0);
  expect_verdict(run_valley({"prove", "-", "f(b) = b"}, problem), "disproved", 1);
  // In TIP a constant without a definition has some value, so distinct normal forms show nothing.
  const std::string unspecified = "(declare-datatype U ((u))) (declare-const c U) (prove (= c u))";
  expect_verdict(run_valley({"prove", "-"}, unspecified), "unknown", 1);
}

TEST(Competition, GivesSzsStatuses) {
  const Folder folder;
  const std::string axiom = "cnf(twice, axiom, f(f(X)) = X). ";
  for (const auto& [rest, status] :
       std::vector<std::pair<std::string, std::string>>{{"fof(g, conjecture, ![X]: ?[Y]: f(Y) = X).", "Theorem"},
                                                        {"fof(g, conjecture, ?[Y]: f(Y) = Y).", "CounterSatisfiable"},
                                                        {"cnf(g, negated_conjecture, f(X) != a).", "Unsatisfiable"},
                                                        {"cnf(g, negated_conjecture, f(a) != a).", "Satisfiable"},
                                                        {"", "Satisfiable"},
                                                        {"cnf(p, axiom, p | q).", "InputError"}}) {
    const Finished run = run_valley({"prove", folder.write("ABC001-1.p", axiom + rest), "--output", "competition"});
    EXPECT_THAT(run.out, StartsWith("% SZS status " + status + " for ABC001-1\n")) << rest;
  }
  EXPECT_THAT(run_valley({"prove", "-", "*(x, y) = *(y, x)", "--steps", "50", "--output=competition"}, kBands).out,
              StartsWith("% SZS status ResourceOut for input\n"));
}

TEST(Competition, GivesYesOrMaybe) {
  expect_verdict(run_valley({"complete", "-", "--output", "competition"}, kGroups), "YES", 0);
  expect_verdict(run_valley({"complete", "-", "--output", "competition", "--steps", "200"}, kBands), "MAYBE", 1);
}

TEST(Convert, PrintsTheOtherFormat) {
  const Finished run = run_valley({"convert", "-", "--to", "ari"}, "(VAR x) (RULES +(x, 0) -> x)");
  EXPECT_EQ(run.out, "(format TRS)\n(fun + 2)\n(fun |0| 0)\n(rule (+ x |0|) x)\n");
  EXPECT_EQ(run.err, "");
}

TEST(Commands, ExplainWrongUsage) {
  expect_refusal({"complete"}, "needs a file");
  expect_refusal({"complete", "-", "-e", "1"}, "neither `-e` nor `-i`");
  expect_refusal({"complete", "-", "--save", "out.txt"}, "and not `txt`");
  expect_refusal({"complete", "-", "--save", "out"}, "no extension");
  expect_refusal({"complete", "-", "--save", "no/such/folder.trs"}, "cannot write", kGroups);
  expect_refusal({"complete", "-", "--order", "lpo(i, nothing)"}, "`nothing`", kGroups);
  expect_refusal({"prove", "-", "a", "=", "b"}, "put it in quotes");
  expect_refusal({"prove", "-", "--save", "out.trs"}, "go with");
  expect_refusal({"convert", "-"}, "needs `--to`");
  expect_refusal({"convert", "-", "--to", "rec"}, "and not `rec`");
}

TEST(ForeignFile, IsNotRunWhereItWouldBeMisread) {
  const std::string modulo = "(format ETRS) (fun + 2 :theory A) (fun a 0) (rule (+ x a) x)";
  expect_refusal({"-", "-e", "+(a, x)"}, "associativity of `+` without commutativity", modulo);
  // `c` does not rewrite to `b`, though the two join.
  expect_refusal({"-", "-e", "a"}, "cannot test an oriented condition", "(RULES a -> d | c -> b  b -> c)");
  expect_verdict(run_valley({"-", "-e", "f(s(a))"}, "(VAR x y) (RULES f(x) -> y | x -> s(y)  a -> b)"), "b", 0);
}

TEST(PipedRepl, KeepsACompletedSystemUntilTheDefinitionsChange) {
  const Finished run = run_valley({}, kInvolution + "complete\nf(f(f(a)))\n(1, f(f(a)))\nop b :: T\nf(f(b))\n");
  EXPECT_THAT(run.out, testing::EndsWith("\nf(a)\n(1, a)\nf(f(b))\n"));
  EXPECT_THAT(run.err, HasSubstr("until `complete` has run"));
}

TEST(PipedRepl, KeepsLemmas) {
  const std::string groups =
      "sort G\nop e :: G\nop i :: G -> G\nop (*) :: G, G -> G\n"
      "e * x = x\ni(x) * x = e\n(x * y) * z = x * (y * z)\n";
  const Finished run =
      run_valley({}, groups + "prove i(x * y) = i(y) * i(x)\n1\nprove i(a * (b * c)) = i(b * c) * i(a)");
  EXPECT_THAT(run.out, HasSubstr("\n1\nproved\n  axiom 1: i(x * y) = i(y) * i(x)\n"));
}

TEST(PipedRepl, DoesNotRunTheConjectureOfItsFile) {
  const Folder folder;
  const std::string file = folder.write("a.p", "cnf(a, axiom, f(X) = X). cnf(g, negated_conjecture, f(c) != d).");
  const Finished run = run_valley({"-i", file}, "complete\nf(f(c))\n");
  EXPECT_THAT(run.out, testing::EndsWith("\nc\n"));
  EXPECT_THAT(run.out, Not(HasSubstr("proved")));
}

}  // namespace
}  // namespace valley::test
