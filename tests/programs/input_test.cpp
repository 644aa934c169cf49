// Files as people save them, and files as programs generate them.
//
// Nothing here is timed. The sizes are such that work quadratic in them would not end within the tests' time limit.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <functional>

#include "tests/interp/cli/process.hpp"

namespace valley::test {
namespace {

constexpr int kDepth = 500'000;
constexpr int kRules = 50'000;

std::string repeated(std::string_view text, int count) {
  std::string all;
  for (int index = 0; index < count; ++index) all += text;
  return all;
}

std::string generated(int count, const std::function<std::string(int)>& piece) {
  std::string all;
  for (int index = 0; index < count; ++index) all += piece(index);
  return all;
}

std::string nested(std::string_view open, std::string_view core, std::string_view close, int depth = kDepth) {
  return repeated(open, depth) + std::string(core) + repeated(close, depth);
}

std::string replaced(std::string_view text, char old, std::string_view with) {
  std::string all;
  for (const char& byte : text) all += byte == old ? with : std::string_view(&byte, 1);
  return all;
}

Finished run_text(std::string_view text, const std::string& name = "input.vly") {
  const Folder folder;
  return run_valley({folder.write(name, text)});
}

void expect_result(std::string_view text, const std::string& result, const std::string& name = "input.vly") {
  const Finished run = run_text(text, name);
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(run.err.substr(0, 1000), "");
  EXPECT_TRUE(run.out == result + '\n') << run.out.substr(0, 200);
}

constexpr std::string_view kProgram = "# Doubles.\ndouble(x) ->\n x + x\neval double(21)\n";

TEST(SavedFile, WithAByteOrderMark) { expect_result("\xEF\xBB\xBF" + std::string(kProgram), "42"); }
TEST(SavedFile, WithLatin1InAComment) { expect_result("# caf\xE9\n" + std::string(kProgram), "42"); }
TEST(SavedFile, WithCarriageReturns) { expect_result(replaced(kProgram, '\n', "\r\n"), "42"); }
TEST(SavedFile, WithTabs) { expect_result(replaced(kProgram, ' ', "\t"), "42"); }
TEST(SavedFile, WithNoBreakSpaces) { expect_result(replaced(kProgram, ' ', "\xC2\xA0"), "42"); }
TEST(SavedFile, WithNoLastLineBreak) { expect_result(kProgram.substr(0, kProgram.size() - 1), "42"); }
TEST(SavedFile, WithEverythingIndented) { expect_result("    " + replaced(kProgram, '\n', "\n    "), "42"); }

TEST(SavedFile, InUtf16) {
  std::string little = "\xFF\xFE", big = "\xFE\xFF";
  for (const char byte : replaced(kProgram, '\n', "\r\n")) {
    little += {byte, '\0'};
    big += {'\0', byte};
  }
  expect_result(little, "42");
  expect_result(big, "42");
}

TEST(HugeInput, NestedConstructors) {
  const std::string term = nested("w(", "o", ")");
  expect_result("data T = o | w(T)\neval " + term, term);
}

TEST(HugeInput, NestedCalls) { expect_result("f(x) -> x + 1\neval " + nested("f(", "0", ")"), "500000"); }
TEST(HugeInput, NestedBrackets) { expect_result("eval " + nested("(", "1", ")"), "1"); }
TEST(HugeInput, NestedInARightSide) { expect_result("f(x) -> " + nested("abs(", "x", ")") + "\neval f(-1)", "1"); }

TEST(HugeInput, List) {
  const std::string list = "[" + generated(kDepth - 1, [](int n) { return fmt::format("{}, ", n); }) + "0]";
  expect_result("eval " + list, list);
}

TEST(HugeInput, ListOfConses) { expect_result("eval length(" + repeated("1 : ", kDepth) + "[])", "500000"); }
TEST(HugeInput, String) { expect_result("eval length(\"" + repeated("a", kDepth) + "\")", "500000"); }
TEST(HugeInput, Sum) { expect_result("eval 0" + repeated(" + 1", kDepth), "500000"); }
TEST(HugeInput, SumOfUnknowns) { expect_result("eval x" + repeated(" + x", kDepth), "x" + repeated(" + x", kDepth)); }
TEST(HugeInput, Number) { expect_result("eval " + repeated("9", kDepth) + " + 1", "1" + repeated("0", kDepth)); }

TEST(HugeInput, Goal) {
  expect_result("solve [x" + repeated(", 1", kDepth) + "] =? [2" + repeated(", 1", kDepth) + "] with timeout none",
                "x = 2\nno more answers");
}

TEST(HugeInput, RulesOfOneFunction) {
  expect_result(generated(kRules, [](int n) { return fmt::format("f({}) -> {}\n", n, n + 1); }) +
                    "eval sum(map(f, range(0, 49999)))",
                "1250025000");
}

TEST(HugeInput, Constructors) {
  expect_result("data T = last" + generated(kRules, [](int n) { return fmt::format(" | c{}", n); }) + "\n" +
                    generated(kRules, [](int n) { return fmt::format("f(c{}) -> {}\n", n, n); }) + "eval f(c49999)",
                "49999");
}

TEST(HugeInput, FunctionsInAChain) {
  expect_result(generated(kRules, [](int n) { return fmt::format("f{}(x) -> f{}(x + 1)\n", n, n + 1); }) +
                    "f50000(x) -> x\neval f0(0)",
                "50000");
}

TEST(HugeInput, FunctionsInACycle) {
  const auto rule = [](int n) {
    return fmt::format("f{}(x) -> if x == 0 then {} else f{}(x - 1)\n", n, n, (n + 1) % kRules);
  };
  expect_result(generated(kRules, rule) + "eval f0(50007)", "7");
}

TEST(HugeInput, Statements) {
  expect_result(generated(kRules, [](int n) { return fmt::format("eval {} + 1\n", n); }) + "eval 0",
                generated(kRules, [](int n) { return fmt::format("{}\n", n + 1); }) + "0");
}

TEST(HugeInput, RecTerm) {
  const std::string term = nested("s(", "z", ")");
  expect_result(
      "REC-SPEC Deep\nSORTS\n N\nCONS\n z : -> N\n s : N -> N\nOPNS\n id : N -> N\nVARS\n X : N\n"
      "RULES\n id(X) -> X\nEVAL\n id(" +
          term + ")\nEND-SPEC\n",
      term, "deep.rec");
}

TEST(HugeInput, IsRefusedBeyondTheLimitOfNesting) {
  const std::string brackets = repeated("s(", 1'000'001);
  for (const std::string name : {"a.vly", "a.rec", "a.trs", "a.ari", "a.p"}) {
    const Finished run = run_text(brackets, name);
    EXPECT_EQ(run.status, 2);
    EXPECT_NE(run.err.find(name + ":1:2000002: error: this is nested too deeply"), std::string::npos) << run.err;
  }
  const Finished negations = run_text("fof(a, axiom, " + repeated("~", 1'000'001) + "p).", "a.p");
  EXPECT_NE(negations.err.find("the limit is 1000000 levels"), std::string::npos) << negations.err;
}

// AddressSanitizer reports false faults after a throw from more than 64 MiB of stack.
#ifdef __SANITIZE_ADDRESS__
constexpr auto kOpenBrackets = kDepth / 10;
#else
constexpr auto kOpenBrackets = kDepth;
#endif

TEST(HugeInput, AFaultGetsAShortMessage) {
  for (const std::string& text :
       {"eval " + repeated("(", kOpenBrackets), "eval 0" + repeated(" + 1", kDepth) + " + true"}) {
    const Finished run = run_text(text);
    EXPECT_EQ(run.status, 2);
    EXPECT_LT(run.err.size(), 2000);
  }
}

}  // namespace
}  // namespace valley::test
