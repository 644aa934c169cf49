#include <gmock/gmock.h>

#include <stdexcept>
#include <system_error>
#include <thread>

#include "interp/api/valley.hpp"

namespace valley::api {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct Recorder : Listener {
  void on_message(const Message& message) override { messages.push_back(message); }
  void on_value(const Value& value) override {
    inspect(value);
    results.push_back(value.text());
  }
  void on_answer(const Answer& answer) override {
    std::string line;
    for (const auto& [variable, value] : answer.bindings) line += variable + "=" + value.text() + ";";
    for (const std::string& constraint : answer.constraints) line += constraint + ";";
    results.push_back(line);
  }
  void on_search_end(Ending ending, std::uint64_t /*answers*/) override { endings.push_back(ending); }
  void on_verdict(const Verdict& verdict) override { verdicts.push_back(verdict); }
  void on_step(std::string_view step) override { steps.emplace_back(step); }
  void on_statistics(const Statistics& statistics) override { engines.push_back(statistics.engine); }

  Program load(std::string text) { return Program::load({{"test.vly", std::move(text)}}, *this).value(); }
  Outcome run(std::string text, const Settings& settings = {}) { return load(std::move(text)).run(settings, *this); }

  std::function<void(const Value&)> inspect = [](const Value& /*value*/) {};
  std::vector<Message> messages;
  std::vector<std::string> results, steps, engines;
  std::vector<Ending> endings;
  std::vector<Verdict> verdicts;
};

/// The value as a tree, each node with its kind's initial.
std::string outline(const Value& value) {
  std::string text = std::string(1, "IHVCSF"[static_cast<int>(value.kind())]) + "'" + value.name();
  for (std::size_t position = 0; position < value.arity(); ++position) {
    text += (position == 0 ? "(" : " ") + outline(value.argument(position));
  }
  return value.arity() == 0 ? text : text + ")";
}

std::string outline_of(const std::string& program) {
  Recorder recorder;
  std::string text;
  recorder.inspect = [&](const Value& value) { text = outline(value); };
  recorder.run(program);
  return text;
}

TEST(Api, RunsStatementsTogetherOrAlone) {
  Recorder recorder;
  Program program = recorder.load("eval 1 + 1\neval 2 + 2");
  EXPECT_EQ(program.statement_count(), 2);
  EXPECT_EQ(program.run_statement(1, {}, recorder), Outcome::Success);
  EXPECT_EQ(program.run({}, recorder), Outcome::Success);
  EXPECT_THAT(recorder.results, ElementsAre("4", "2", "4"));
  EXPECT_THROW(program.run_statement(2, {}, recorder), std::out_of_range);
}

TEST(Api, RefusesWhatTheMachineCannotHoldAndGoesOn) {
  std::string tuple = "(0";
  for (int part = 0; part < 5000; ++part) tuple += ", 0";
  const std::string statement = "eval length([" + tuple + ")])";
  Recorder recorder;
  EXPECT_EQ(recorder.run("eval 2\n" + statement + "\n" + statement + " with engine reference"), Outcome::Refused);
  EXPECT_THAT(recorder.results, ElementsAre("2", "1"));
  ASSERT_EQ(recorder.messages.size(), 1);
  EXPECT_EQ(recorder.messages[0].line, 2);
  EXPECT_THAT(recorder.messages[0].text, HasSubstr("more arguments than the machine allows"));
}

TEST(Api, NoSourcesGiveThePrelude) {
  Recorder recorder;
  EXPECT_EQ(Program::load({}, recorder).value().statement_count(), 0);
  EXPECT_THAT(recorder.messages, IsEmpty());
}

TEST(Api, AnErrorHasItsPlaceAndGivesNoProgram) {
  Recorder recorder;
  EXPECT_FALSE(Program::load({{"bad.vly", "\nf(x) -> y"}}, recorder));
  ASSERT_EQ(recorder.messages.size(), 1);
  const Message& message = recorder.messages[0];
  EXPECT_EQ(message.severity, Message::Severity::Error);
  EXPECT_EQ(std::tie(message.file, message.line, message.column), std::make_tuple("bad.vly", 2, 9));
  EXPECT_THAT(message.rendered, HasSubstr("bad.vly:2:9: error: " + message.text));
}

TEST(Api, ReadingAMissingFileThrows) { EXPECT_THROW(read_source("no such file.vly"), std::system_error); }

TEST(Api, ASourceCanGiveOnlyItsDefinitions) {
  Recorder recorder;
  const Source library{.name = "a.vly", .text = "f(x) -> x + 1\neval 0", .with_statements = false};
  const Source query{.name = "query", .text = "f(1)", .bare_terms = true};
  Program::load({library, query}, recorder).value().run({}, recorder);
  EXPECT_THAT(recorder.results, ElementsAre("2"));
}

TEST(Api, DefinitionsKeepTheirPositions) {
  Recorder recorder;
  const Program program = recorder.load("eval (1)\n  with steps 5\nf -> 1\nx =? (f)\n");
  EXPECT_EQ(program.definitions(0), "        \n              \nf -> 1\n        \n");
}

TEST(Api, ValuesCanBeTakenApart) {
  EXPECT_EQ(outline_of("eval some(div(x, 2))"), "C'some(S'div(V'x I'2))");
  EXPECT_EQ(outline_of("eval \"a\""), "C':(H''a' C'[])");
  EXPECT_EQ(outline_of("data N = 0 | s(N)\neval 2"), "C's(C's(C'0))");
  EXPECT_EQ(outline_of("eval abs")[0], 'F');
}

TEST(Api, ALargeNumeralIsStillMadeOfItsConstructors) {
  Recorder recorder;
  std::string inner;
  recorder.inspect = [&](const Value& value) { inner = value.name() + " " + value.argument(0).argument(0).text(); };
  recorder.run("data N = 0 | s(N)\neval 100000");
  EXPECT_EQ(inner, "s 99998");
}

TEST(Api, LiteralsConvertWhereTheyFit) {
  Recorder recorder;
  recorder.inspect = [](const Value& value) {
    EXPECT_EQ(value.argument(0).integer(), INT64_MIN);
    EXPECT_EQ(value.argument(1).integer(), std::nullopt);
    EXPECT_EQ(value.argument(2).character(), U'é');
    EXPECT_EQ(value.argument(2).integer(), std::nullopt);
    EXPECT_THROW(value.argument(3), std::out_of_range);
  };
  recorder.run("eval (-9223372036854775808, 9223372036854775808, 'é')");
  EXPECT_EQ(recorder.results.size(), 1);
}

TEST(Api, AnswersHaveBindingsAndConstraints) {
  Recorder recorder;
  recorder.run("solve x != 0, _hidden =? 3, y =? _hidden");
  EXPECT_THAT(recorder.results, ElementsAre("x=_1;y=3;_1 != 0;"));
  EXPECT_THAT(recorder.endings, ElementsAre(Ending::Exhausted));
}

TEST(Api, TheListenerDecidesOnlyWhereNoLimitIsGiven) {
  struct : Recorder {
    bool wants_more(std::uint64_t answers) override { return answers < 2; }
  } recorder;
  recorder.run("solve between(1, 9) =? a\nsolve between(1, 9) =? b with limit 3", Settings().set("search", "depth"));
  EXPECT_THAT(recorder.results, ElementsAre("a=1;", "a=2;", "b=1;", "b=2;", "b=3;"));
  EXPECT_THAT(recorder.endings, ElementsAre(Ending::EnoughAnswers, Ending::EnoughAnswers));
}

TEST(Api, AStatementsOwnOptionsWin) {
  Recorder recorder;
  recorder.run("eval 1\neval 1 with engine bytecode", Settings().set("engine", "reference").set("stats"));
  EXPECT_THAT(recorder.engines, ElementsAre("reference", "bytecode"));
}

TEST(Api, TracesAndTheoriesGoToTheRewriter) {
  Recorder recorder;
  recorder.run(
      "sort G\nop a :: G\nop i :: G -> G\ni(i(x)) -> x\neval i(i(a))\neval i(i(a)) with trace\n"
      "solve i(x) =? a with limit 1",
      Settings().set("stats"));
  EXPECT_THAT(recorder.engines, ElementsAre(testing::AnyOf("native", "bytecode"), "reference", "reference"));
  EXPECT_THAT(recorder.steps, ElementsAre(HasSubstr("test.vly:4")));
}

TEST(Api, WrongSettingsAreRefused) {
  EXPECT_THROW(Settings().set("colour", "red"), std::invalid_argument);
  EXPECT_THROW(Settings().set("timeout", "soon"), std::invalid_argument);
}

TEST(Api, AFailedAssertionShowsBothNormalForms) {
  Recorder recorder;
  EXPECT_EQ(recorder.run("assert 1 + 1 = 1 + 2"), Outcome::Failure);
  ASSERT_EQ(recorder.messages.size(), 1);
  EXPECT_THAT(recorder.messages[0].notes, ElementsAre("left:  2", "right: 3"));
}

TEST(Api, AssertionsCompareWhatIsMeant) {
  EXPECT_EQ(Recorder().run("assert _ = _"), Outcome::Failure);
  EXPECT_EQ(Recorder().run("data N = 0 | s(N)\nassert s(s(99998)) = 100000"), Outcome::Success);
  EXPECT_EQ(Recorder().run("assert range(1, 100000) = range(1, 100001)"), Outcome::Failure);
}

TEST(Api, TheWorstOutcomeCountsAndTheRestStillRuns) {
  Recorder recorder;
  EXPECT_EQ(recorder.run("f(n) -> f(n + 1)\neval f(0) with steps 100\nassert false\neval 1"), Outcome::LimitReached);
  EXPECT_THAT(recorder.results, ElementsAre("1"));
  EXPECT_EQ(recorder.messages.size(), 2);
}

TEST(Api, AnInterruptEndsOneStatement) {
  std::atomic<bool> flag = false;
  Recorder recorder;
  recorder.inspect = [&](const Value& value) { flag = value.integer() == 1; };
  EXPECT_EQ(recorder.run("f(n) -> f(n + 1)\neval 1\neval f(0)\neval 2", Settings().interrupt_by(flag)),
            Outcome::Interrupted);
  EXPECT_THAT(recorder.results, ElementsAre("1", "2"));
}

TEST(Api, WhatTheListenerThrowsReachesTheCaller) {
  Recorder recorder;
  Program program = recorder.load("eval 1\neval 2");
  recorder.inspect = [](const Value& /*value*/) { throw std::domain_error("enough"); };
  EXPECT_THROW(program.run({}, recorder), std::domain_error);
  recorder.inspect = [](const Value& /*value*/) {};
  EXPECT_EQ(program.run({}, recorder), Outcome::Success);
  EXPECT_THAT(recorder.results, ElementsAre("1", "2"));
}

TEST(Api, EquationsWarnOnceAndOnlyWhenSomethingRuns) {
  Recorder recorder;
  Program program = recorder.load("f(x) -> x\nf(f(x)) = x\neval f(1)\neval f(2)");
  EXPECT_THAT(recorder.messages, IsEmpty());
  program.run({}, recorder);
  ASSERT_EQ(recorder.messages.size(), 1);
  EXPECT_EQ(recorder.messages[0].severity, Message::Severity::Warning);
  EXPECT_EQ(recorder.messages[0].line, 2);
}

TEST(Api, TwoProgramsRunOnTwoThreads) {
  Recorder one, other;
  std::thread thread([&] { one.run("eval sum(range(1, 100000))"); });
  other.run("eval length(reverse(range(1, 100000)))");
  thread.join();
  EXPECT_THAT(one.results, ElementsAre("5000050000"));
  EXPECT_THAT(other.results, ElementsAre("100000"));
}

const std::string kInvolution = "sort T\nop a :: T\nop f :: T -> T\nf(f(x)) = x\n";

TEST(Verdicts, AreTypedAndDecideTheOutcome) {
  Recorder recorder;
  EXPECT_EQ(recorder.run(kInvolution + "complete\nprove f(f(a)) = a"), Outcome::Success);
  EXPECT_EQ(recorder.run(kInvolution + "prove f(a) = a"), Outcome::Failure);
  ASSERT_EQ(recorder.verdicts.size(), 3U);
  EXPECT_EQ(recorder.verdicts[0].question, Verdict::Question::Completion);
  EXPECT_EQ(recorder.verdicts[0].kind, Verdict::Kind::Convergent);
  EXPECT_THAT(recorder.verdicts[0].explanation, testing::Contains("f(f(x)) -> x"));
  EXPECT_EQ(recorder.verdicts[1].kind, Verdict::Kind::Proved);
  EXPECT_EQ(recorder.verdicts[2].kind, Verdict::Kind::Disproved);
}

TEST(Verdicts, ACompletedSystemRunsOnTheMachineAndIsWhatIsWritten) {
  Recorder recorder;
  Program program = recorder.load(kInvolution + "complete\neval f(f(a)) with stats, engine bytecode");
  EXPECT_THAT(program.write(Format::Valley, recorder).value(), HasSubstr("f(f(x)) = x\n\ncomplete\n"));
  program.run({}, recorder);
  EXPECT_THAT(recorder.results, ElementsAre("a"));
  EXPECT_THAT(recorder.engines, ElementsAre("bytecode"));
  EXPECT_THAT(program.write(Format::Valley, recorder).value(), testing::EndsWith("\nf(f(x)) -> x\n"));
}

TEST(Verdicts, PassOnlyToAProgramWithTheSameDefinitions) {
  Recorder recorder;
  Program first = recorder.load(kInvolution + "complete");
  first.run({}, recorder);
  for (const std::string rest : {"eval f(f(a))", "op b :: T\neval f(f(a))"}) {
    Program later = recorder.load(kInvolution + rest);
    later.continue_from(first);
    later.run({}, recorder);
  }
  EXPECT_THAT(recorder.results, ElementsAre("a", "f(f(a))"));
  EXPECT_EQ(recorder.verdicts.size(), 1U);
}

}  // namespace
}  // namespace valley::api
