// The engines against each other and against brute force, on generated programs.
//
// Each run draws the same programs. RC_PARAMS="seed=7 max_success=10000" draws others, and more.

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>
#include <sstream>

#include "interp/machine/machine.hpp"
#include "interp/native/native.hpp"
#include "interp/rewrite/ac/evaluate.hpp"
#include "interp/rewrite/rewriter.hpp"
#include "lang/term/deep_stack.hpp"
#include "tests/interp/rewrite/script.hpp"
#include "tests/properties/checks.hpp"
#include "tests/properties/generator.hpp"

namespace valley::test {

/// How RapidCheck prints a counterexample.
void showValue(const Phrase& program, std::ostream& out) { out << program.text(); }

namespace {

constexpr int kPrograms = 200;

using Check = std::function<Fault(const std::string&, Tally&)>;

std::unique_ptr<Evaluator> native_if_any(const Program& program, const MachineSettings& settings) {
  auto native = make_native_machine(program, settings);
  return native ? std::move(native) : make_machine(program, settings);
}

const std::vector<Subject> kRewriter{{"the rewriter", [](const Program& program) { return make_rewriter(program); }}};
const std::vector<Subject> kStressedRewriter{{"the rewriter under stress", make_stressed_rewriter}};
const std::vector<Subject> kMachines{
    {"the machine", [](const Program& program) { return make_machine(program); }},
    {"the machine under stress", [](const Program& program) { return make_machine(program, {true}); }},
    {"native code", [](const Program& program) { return native_if_any(program, {}); }},
    {"native code under stress", [](const Program& program) { return native_if_any(program, {true}); }}};

/// Evaluates modulo C and AC, though the program has no such symbol: step by step, or beside the machine.
class AlwaysModulo : public Evaluator {
 public:
  AlwaysModulo(const Program& program, bool is_fast) : rules_(program), machine_(make_machine(program)) {
    if (is_fast) beside_ = [this]() -> Evaluator& { return *machine_; };
  }

  Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& budget) override {
    return ac::evaluate_modulo({rules_, {}, results, budget, false, beside_ ? &beside_ : nullptr}, term, unknowns);
  }
  std::unique_ptr<Answers> solve(const Statement& goal, Search search, TermStore& results, Budget& budget) override {
    return machine_->solve(goal, search, results, budget);
  }

 private:
  Rulebook rules_;
  std::unique_ptr<Evaluator> machine_;
  std::function<Evaluator&()> beside_;
};

const std::vector<Subject> kModulo{
    {"evaluation modulo", [](const Program& program) { return std::make_unique<AlwaysModulo>(program, true); }},
    {"stepwise modulo", [](const Program& program) { return std::make_unique<AlwaysModulo>(program, false); }}};

bool loads(const Phrase& program) {
  const Input input{"test.vly", program.text()};
  return program.parts.front().format.starts_with("data") && load_valley({&input, 1}).program != nullptr;
}

void for_all_programs(const Features& features, const Check& check, int count = kPrograms) {
  const auto programs = rc::gen::shrink(
      rc::gen::map(rc::gen::noShrink(rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint64_t>())),
                   [=](std::uint64_t seed) { return generate_program(seed, features); }),
      [](const Phrase& program) { return rc::seq::filter(rc::seq::fromContainer(program.simpler()), loads); });
  rc::detail::TestParams parameters;
  parameters.maxSuccess = count;
  if (std::getenv("RC_PARAMS") != nullptr) parameters = rc::detail::configuration().testParams;

  Tally tally;
  const auto property = [&] {
    if (const Fault fault = check((*programs).text(), tally)) RC_FAIL(*fault);
  };
  rc::detail::TestResult result = rc::detail::Error("not run");
  // Each evaluation would otherwise set up a stack of its own.
  on_deep_stack([&] { result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters); });
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  ASSERT_TRUE(result.is<rc::detail::SuccessResult>()) << message.str();
  EXPECT_GT(2 * tally.conclusive, tally.statements) << "most statements met a limit, and so showed little";
}

Check normal_forms(const std::vector<Subject>& subjects = kMachines) {
  return [&](const std::string& text, Tally& tally) { return check_normal_forms(text, subjects, tally); };
}

Check instances(const std::vector<Subject>& subjects) {
  return [&](const std::string& text, Tally& tally) { return check_instances(text, subjects, tally); };
}

void check_goals(const std::vector<Subject>& subjects, Features features, int count = kPrograms) {
  features.goals = true;
  for_all_programs(
      features,
      [&](const std::string& text, Tally& tally) {
        return check_answers(text, subjects, !features.choices && !features.overlaps, tally);
      },
      count);
}

TEST(Engines, AgreeOnGroundTerms) { for_all_programs({}, normal_forms()); }
// Each engine looks only so far for a reason why a rule fails for every value of an unknown. So with `otherwise`, one
// may take a step where the other waits, and what is checked is that each step is right.
TEST(Engines, AgreeOnUnknowns) { for_all_programs({.otherwise = false, .variables = true}, normal_forms()); }
TEST(Engines, AgreeOnChoices) { for_all_programs({.choices = true}, normal_forms()); }
TEST(Engines, AgreeWhereArgumentsLoop) { for_all_programs({.loops = true}, normal_forms(), kPrograms / 10); }

TEST(Rewriter, TakesOnlyStepsThatAreRightForEveryValue) { for_all_programs({.variables = true}, instances(kRewriter)); }

TEST(Rewriter, SolvesSoundlyAndCompletely) { check_goals(kRewriter, {.variables = true}); }
TEST(Rewriter, SolvesWithChoices) { check_goals(kRewriter, {.choices = true, .overlaps = true, .variables = true}); }

TEST(Rewriter, EvaluatesUnderStress) { for_all_programs({.variables = true}, normal_forms(kStressedRewriter)); }
TEST(Rewriter, SolvesUnderStress) {
  check_goals(kStressedRewriter, {.choices = true, .overlaps = true, .variables = true}, kPrograms / 3);
}

TEST(Modulo, AgreesOnGroundTerms) { for_all_programs({}, normal_forms(kModulo)); }
TEST(Modulo, AgreesOnChoices) { for_all_programs({.choices = true}, normal_forms(kModulo)); }
TEST(Modulo, AgreesWhereArgumentsLoop) { for_all_programs({.loops = true}, normal_forms(kModulo), kPrograms / 10); }
TEST(Modulo, TakesOnlyStepsThatAreRightForEveryValue) { for_all_programs({.variables = true}, instances(kModulo)); }

TEST(Machine, TakesOnlyStepsThatAreRightForEveryValue) { for_all_programs({.variables = true}, instances(kMachines)); }
TEST(Machine, SolvesSoundlyAndCompletely) { check_goals(kMachines, {.variables = true}); }
TEST(Machine, FindsEveryValueOfAGroundTerm) { check_goals(kMachines, {.choices = true, .overlaps = true}); }
TEST(Machine, SolvesWithChoices) { check_goals(kMachines, {.choices = true, .overlaps = true, .variables = true}); }

}  // namespace
}  // namespace valley::test
