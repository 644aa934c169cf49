// `--output json`, read back by a parser.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/interp/cli/process.hpp"

namespace valley::test {
namespace {

using nlohmann::json;
using testing::ElementsAre;

struct Records {
  /// Every line must parse, and nothing may go to standard error.
  explicit Records(Arguments arguments, std::string_view input = {}) {
    arguments.insert(arguments.end(), {"--output", "json"});
    const Finished run = run_valley(arguments, input);
    EXPECT_EQ(run.err, "");
    std::istringstream lines(run.out);
    for (std::string line; std::getline(lines, line);) all.push_back(json::parse(line));
    status = run.status;
  }

  /// That field of each record that has it, as text.
  std::vector<std::string> each(const char* field) const {
    std::vector<std::string> values;
    for (const json& record : all) {
      if (record.contains(field))
        values.push_back(record[field].is_string() ? record[field].get<std::string>() : record[field].dump());
    }
    return values;
  }

  json first(const char* type) const {
    const auto found = std::ranges::find_if(all, [&](const json& record) { return record["type"] == type; });
    return found == all.end() ? json() : *found;
  }

  std::vector<json> all;
  int status = 0;
};

json term_of(const std::string& text) { return Records({"-e", text}).first("value").at("term"); }

TEST(Json, FramesEachStatementAndTheRun) {
  const Records run({"-"},
                    "eval 1\n\nassert true\nassert false\nsolve x =? 1\nf(n) -> f(n + 1)\neval f(0) with steps 9");
  EXPECT_THAT(run.each("type"), ElementsAre("statement", "value", "outcome", "statement", "outcome", "statement",
                                            "diagnostic", "outcome", "statement", "answer", "search_end", "outcome",
                                            "statement", "diagnostic", "outcome", "done"));
  EXPECT_THAT(run.each("outcome"), ElementsAre("success", "success", "failure", "success", "limit"));
  EXPECT_EQ(run.all.at(3), json::parse(R"({"type": "statement", "kind": "assert", "file": "<stdin>", "line": 3,
                                           "column": 1, "text": "assert true"})"));
  EXPECT_EQ(run.all.back()["status"], 3);
  EXPECT_EQ(run.status, 3);
}

TEST(Json, TermsHaveTheirStructure) {
  EXPECT_EQ(term_of("some('é' : xs)"), json::parse(R"({"kind": "constructor", "name": "some", "arguments": [
    {"kind": "list", "items": [{"kind": "character", "code": 233}], "rest": {"kind": "variable", "name": "xs"}}]})"));
  EXPECT_EQ(term_of("-9007199254740991")["value"], -9007199254740991);
  EXPECT_EQ(term_of("9007199254740992")["value"], "9007199254740992");
  EXPECT_EQ(term_of("head([])")["kind"], "stuck");
  EXPECT_EQ(term_of("abs")["kind"], "function");
  EXPECT_EQ(term_of("range(1, 5000)")["items"].size(), 5000);
}

TEST(Json, ADeepOrLargeValueHasOnlyItsText) {
  const Records deep({"-e", "data N = 0 | s(N)", "-e", "s(1000000)"});
  EXPECT_EQ(deep.first("value")["text"], "1000001");
  EXPECT_TRUE(deep.first("value").at("term").is_null());
  EXPECT_TRUE(term_of("range(1, 100001)").is_null());
}

TEST(Json, AnswersHaveBindingsAndConstraints) {
  const Records run({"-e", "solve x != 0, y =? \"\\\"\" with limit 1"});
  const json answer = run.first("answer");
  EXPECT_EQ(answer["bindings"].at(0)["variable"], "x");
  EXPECT_EQ(answer["bindings"].at(1)["text"], "\"\\\"\"");
  EXPECT_EQ(answer["constraints"], json::array({"_1 != 0"}));
  EXPECT_EQ(run.first("search_end"), json::parse(R"({"type": "search_end", "reason": "enough", "answers": 1})"));
}

TEST(Json, VerdictsOfEveryStatement) {
  const Records completed({"complete", "-"}, "sort T\nop a :: T\nop f :: T -> T\nf(f(x)) = x");
  EXPECT_THAT(completed.each("question"), ElementsAre("completion"));
  EXPECT_THAT(completed.each("verdict"), ElementsAre("convergent"));

  const Records checked({"check", "-"}, "f(true) -> 0");
  EXPECT_THAT(checked.each("question"), ElementsAre("orthogonality", "termination", "confluence", "exhaustiveness"));
  EXPECT_THAT(checked.each("verdict"), ElementsAre("yes", "yes", "yes", "no"));
  EXPECT_EQ(checked.each("witnesses").at(3), R"x(["f(false)"])x");
  EXPECT_EQ(checked.each("functions").at(3), R"(["f"])");

  EXPECT_THAT(
      Records({"complete", "-", "--steps", "5"}, "(VAR x y z) (RULES *(x, x) -> x  *(*(x, y), z) -> *(x, *(y, z)))")
          .each("limit"),
      ElementsAre("steps"));
}

TEST(Json, InductiveProofsAndCounterexamples) {
  const Records run({"-e", "prove a ++ [] = a", "-e", "prove b", "--timeout", "none"});
  EXPECT_THAT(run.each("verdict"), ElementsAre("proved", "disproved"));
  EXPECT_THAT(run.each("counterexample"), ElementsAre("[]", R"([{"text":"false","variable":"b"}])"));
}

TEST(Json, DiagnosticsHaveTheirPlace) {
  const Records run({"-e", "1 + true"});
  const json error = run.first("diagnostic");
  EXPECT_EQ(json::array({error["severity"], error["file"], error["line"], error["column"], error["end_column"]}),
            json::array({"error", "<-e 1>", 1, 5, 9}));
  EXPECT_THAT(run.each("type"), ElementsAre("diagnostic", "done"));
  EXPECT_THAT(Records({"-e", "f(0) -> 1", "-e", "f(_) -> 2"}).each("severity"), ElementsAre("warning"));
}

TEST(Json, SoHaveErrorsThatComeBeforeAnyProgram) {
  for (const char* word : {"--frobnicate", "no such \xff file.vly", "--timeout=soon"}) {
    const Records run({word});
    EXPECT_THAT(run.each("type"), ElementsAre("diagnostic", "done")) << word;
    EXPECT_THAT(run.each("line"), ElementsAre("null"));
    EXPECT_EQ(run.status, 2);
  }
}

TEST(Json, TracesStatisticsPicturesAndConversions) {
  const Folder folder;
  const Records run({"-e", "not(true)", "--trace", "--stats", "--graph", folder.path() / "a.dot"});
  EXPECT_THAT(run.each("type"), ElementsAre("statement", "graph", "step", "value", "statistics", "outcome", "done"));
  EXPECT_EQ(run.first("graph")["nodes"].at(1), json::parse(R"({"kind": "result", "text": "false"})"));
  EXPECT_THAT(Records({"convert", "-", "--to", "ari"}, "(VAR x) (RULES f(x) -> x)").each("text"),
              ElementsAre(testing::HasSubstr("(rule (f x) x)")));
}

TEST(Json, TheReplEndsEachReply) {
  const Records run({}, "f(0) -> 1\n:why f(1)\n:type f\n:nonsense\n");
  EXPECT_THAT(run.each("type"), ElementsAre("done", "statement", "value", "stuck", "outcome", "done", "text", "done",
                                            "diagnostic", "done"));
  EXPECT_THAT(run.each("status"), ElementsAre("0", "0", "0", "2"));
}

}  // namespace
}  // namespace valley::test
