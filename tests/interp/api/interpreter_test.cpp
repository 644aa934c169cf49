#include <gmock/gmock.h>

#include <thread>

#include "interp/api/valley.hpp"

namespace valley::api {
namespace {

static_assert(std::input_iterator<Answers::Iterator>);

const Source kEndless{"endless.vly", "spin(n) -> spin(n + 1)\nfrom(n) -> n ? from(n + 1)\neval spin(0)"};

template <typename Call>
Error error_of(const Call& call) {
  try {
    call();
  } catch (const Error& error) {
    return error;
  }
  return {"nothing was thrown", Outcome::Success};
}

TEST(Interpreter, ValuesOutliveEverything) {
  const Value part = Interpreter().evaluate("(1, [x, 2 * 4294967296 * 4294967296], \\y -> y + 1)").argument(1);
  EXPECT_EQ(part.text(), "[x, 36893488147419103232]");
  EXPECT_EQ(part.argument(0).kind(), Value::Kind::Variable);

  std::vector<Answer> answers;
  for (const Answer& answer : Interpreter().solve("x ++ y =? \"ab\"")) answers.push_back(answer);
  ASSERT_EQ(answers.size(), 3);
  EXPECT_EQ(answers[1]["x"].text() + answers[1]["y"].text(), R"("a""b")");
  EXPECT_THROW(answers[1]["z"], std::out_of_range);
}

TEST(Interpreter, KeepsDeepAndSharedValues) {
  const Interpreter valley(
      {"tree.vly", "data T = o | n(T, T)\nt(k) -> if k == 0 then o else let s = t(k - 1) in n(s, s)"});
  EXPECT_EQ(valley.evaluate("t(200)").argument(0).argument(1).name(), "n");
  EXPECT_THAT(valley.evaluate("range(1, 100000)").text(), testing::EndsWith(", 100000]"));
}

TEST(Interpreter, ErrorsSayWhereAndWhy) {
  const Error unloaded = error_of([] { Interpreter({"a.vly", "f(x) -> g(x)"}); });
  EXPECT_EQ(unloaded.outcome, Outcome::Refused);
  EXPECT_THAT(unloaded.what(), testing::StartsWith("a.vly:1:9: error: unknown function `g`"));
  EXPECT_EQ(unloaded.messages.at(0).column, 9);

  const Interpreter valley(kEndless);
  EXPECT_EQ(error_of([&] { valley.evaluate("1 + true"); }).outcome, Outcome::Refused);
  EXPECT_EQ(error_of([&] { valley.solve("x =?"); }).outcome, Outcome::Refused);
  EXPECT_EQ(error_of([&] { valley.evaluate("spin(0) with steps 100"); }).outcome, Outcome::LimitReached);
  EXPECT_THAT(error_of([&] { valley.evaluate("1\neval 2"); }).what(), testing::HasSubstr("one statement"));
  EXPECT_EQ(valley.evaluate("1 + 1 # a comment\n").integer(), 2);
  EXPECT_EQ(Interpreter({"a.vly", "f(x) -> 1\nf(x) -> 2"}).warnings().size(), 1);
}

TEST(Interpreter, SearchesOnlyAsFarAsIsAsked) {
  const Interpreter valley(kEndless, Settings().set("timeout", "none").set("search", "depth"));
  Answers first = valley.solve("from(0) =? n");
  Answers second = valley.solve("from(100) =? n");
  for (int count = 0; count < 25; ++count) {
    EXPECT_EQ((*first.next())["n"].integer(), count);
    EXPECT_EQ((*second.next())["n"].integer(), 100 + count);
  }
  // Each of these is left while it would never end.
  valley.solve("spin(0) =? 1");
  EXPECT_TRUE(valley.solve("(1 ? spin(0)) =? n").next());
  EXPECT_TRUE(valley.solve("(1 ? spin(0)) =? n with limit all").next());
}

TEST(Interpreter, ASearchEndsQuietlyOnlyWhenNothingIsMissed) {
  const Interpreter valley(kEndless);
  Answers counted = valley.solve("from(0) =? n with limit 2");
  EXPECT_EQ(std::ranges::distance(counted.begin(), counted.end()), 2);
  EXPECT_FALSE(counted.next());

  Answers limited = valley.solve("(1 ? spin(0)) =? n with steps 100000");
  EXPECT_TRUE(limited.next());
  EXPECT_EQ(error_of([&] { limited.next(); }).outcome, Outcome::LimitReached);
  EXPECT_FALSE(limited.next());
}

TEST(Interpreter, IsCancelledFromAnotherThread) {
  const Interpreter valley(kEndless, Settings().set("timeout", "none"));
  const auto cancelled = [](const auto& call) {
    Outcome outcome = Outcome::Success;
    {
      const std::jthread worker([&](const std::stop_token& stop) { outcome = error_of([&] { call(stop); }).outcome; });
      // Either order must work. This makes it likely that the call has begun.
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    return outcome;
  };
  EXPECT_EQ(cancelled([&](const std::stop_token& stop) { valley.evaluate("spin(0)", stop); }), Outcome::Interrupted);
  EXPECT_EQ(cancelled([&](const std::stop_token& stop) { valley.solve("spin(0) =? 1", stop).next(); }),
            Outcome::Interrupted);
  EXPECT_EQ(valley.evaluate("1 + 1").integer(), 2);

  std::stop_source source;
  Answers answers = valley.solve("from(0) =? n", source.get_token());
  EXPECT_TRUE(answers.next());
  source.request_stop();
  EXPECT_EQ(error_of([&] { answers.next(); }).outcome, Outcome::Interrupted);
}

TEST(Interpreter, UsesWhatItHasCompleted) {
  Interpreter valley({"a.vly", "sort T\nop a :: T\nop f :: T -> T\nf(f(x)) = x"});
  EXPECT_EQ(valley.complete().kind, Verdict::Kind::Convergent);
  EXPECT_EQ(valley.prove("f(a) = a").kind, Verdict::Kind::Disproved);
  EXPECT_EQ(valley.evaluate("f(f(f(a)))").text(), "f(a)");
}

TEST(Interpreter, TakesAForeignFile) {
  const Interpreter valley({"a.trs", "(VAR x y) (RULES +(0, y) -> y  +(s(x), y) -> s(+(x, y)))"});
  EXPECT_EQ(valley.evaluate("+(s(0), s(0))").text(), "s(s(0))");
  EXPECT_EQ((*valley.solve("+(x, s(0)) =? s(s(0))").next())["x"].text(), "s(0)");
}

}  // namespace
}  // namespace valley::api
