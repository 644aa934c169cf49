#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "interp/complete/checker.hpp"
#include "lang/program/show.hpp"
#include "tests/interp/complete/workbench.hpp"

namespace valley::prover {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

const std::string kSignature =
    "sort T\nop a, b, c :: T\nop f, g, h :: T -> T\nop (*) :: T, T -> T\nop p, q :: T -> Bool\n";

std::string completed(const std::string& text, const Options& options = {}) {
  return Workbench(text).completed(options);
}
std::string judged(const std::string& text, const std::string& name = "test.vly") {
  return Workbench(text, name).judged();
}

TEST(Complete, GivesTheTenRulesOfGroupsUnderEachKindOfOrder) {
  for (const char* order :
       {"lpo(i, (*), e)", "rpo(i, (*) lr)", "kbo(i = 0)", "poly(i(x) = x^2, (*)(x, y) = 2*x*y + x, e = 2)"}) {
    EXPECT_THAT(completed(kGroups, {.order = order}),
                AllOf(StartsWith("convergent: 10 rules"), HasSubstr("i(x * y) -> i(y) * i(x)")))
        << order;
  }
}

TEST(Complete, RefusesAnOrderWithAnUnknownSymbol) {
  EXPECT_THROW(completed(kGroups, {.order = "lpo(inverse)"}), BadOrder);
}

TEST(Complete, ChangesTheOrderWhenTheWrittenOneDiverges) {
  const std::string text = kSignature + "f(g(f(x))) -> g(f(x))\n";
  EXPECT_THAT(completed(text, {.steps = 3000}),
              AllOf(StartsWith("unknown\nstopped at the step limit"), HasSubstr("grow without end")));
  EXPECT_THAT(completed(kSignature + "h(f(x)) -> f(g(x))\nf(g(a)) -> f(a)\n"), StartsWith("convergent"));
}

TEST(Complete, SeesNoDivergenceInAFiniteSystemThatIsMerelyLarge) {
  std::string text = kSignature + "g(f(g(f(g(f(g(f(g(f(g(f(g(f(x)))))))))))))) = x\n";
  text += "f(f(x)) = x\ng(g(x)) = x\nh(h(x)) = x\nf(h(f(h(x)))) = x\ng(h(g(h(x)))) = x\n";
  EXPECT_THAT(completed(text, {.steps = 20}), AllOf(StartsWith("unknown"), Not(HasSubstr("without end"))));
}

TEST(Complete, KeepsTheDirectionOfRules) {
  EXPECT_THAT(completed(kSignature + "f(x) -> g(x) * g(x)\na -> h(b)\n"),
              AllOf(HasSubstr("f(x) -> g(x) * g(x)"), HasSubstr("a -> h(b)")));
}

TEST(Complete, ClosesManyGroundEquationsWithoutASingleCriticalPair) {
  std::string text = "sort T\nop f :: T -> T\nop c0 :: T\n";
  for (int i = 1; i <= 3000; ++i) text += fmt::format("op c{0} :: T\nf(c{1}) = c{0}\n", i, i - 1);
  const Completion result = Workbench(text + "c3000 = c0\nc1002 = c0\n").completion({.steps = 1});
  EXPECT_EQ(verdict_line(result), "convergent: 3001 rules");
}

TEST(Complete, StopsOnAPermutativeTheoryAndRewritesWithIt) {
  Workbench bench(kSignature +
                  "x * y = y * x\n(x * y) * z = x * (y * z)\nassert (u * f(a)) * (v * w) = w * (u * (v * "
                  "f(a)))\nassert u * u = u * v\n");
  const Completion result = bench.completion();
  ASSERT_EQ(verdict_line(result), "ground convergent: 1 rule, 2 equations");
  for (const Statement& claim : bench.program->statements) {
    Budget budget;
    const auto normal = [&](Term side) {
      return Normaliser(*result.system, *bench.terms, budget).normal_form(side, claim.variables.size());
    };
    EXPECT_EQ(normal(claim.left) == normal(claim.right), &claim == bench.program->statements.data());
  }
}

TEST(Complete, CopesWithVariablesOnOneSideOnly) {
  EXPECT_THAT(completed(kSignature + "f(x) = g(y)\n"), StartsWith("ground convergent"));
  EXPECT_THAT(completed(kSignature + "f(x) = f(y)\ng(x) = f(x)\ng(x) = a\n"), StartsWith("convergent: 2 rules"));
  EXPECT_THAT(judged(kSignature + "f(x) = g(y)\nprove f(a) = f(b)\n"), StartsWith("proved"));
  EXPECT_THAT(judged(kSignature + "f(x) = g(y)\nprove f(a) = a\n"), StartsWith("disproved"));
}

TEST(Complete, SuperposesConditionalRules) {
  EXPECT_THAT(
      completed(kSignature + "f(g(x)) = x if p(x)\ng(h(x)) = b\np(h(a)) = true\n", {.order = "lpo(f, g, p, h, b)"}),
      AllOf(StartsWith("saturated: 5 clauses"), HasSubstr("f(b) -> h(a)"), HasSubstr("h(a) = h(x) if p(h(x))")));
}

TEST(Complete, DropsPairsWhoseConditionsCannotHold) {
  EXPECT_THAT(completed(kSignature + "f(x) -> a if p(x) = true\nf(x) -> b if p(x) = false\np(c) -> true\n"),
              StartsWith("convergent: 3 rules"));
}

TEST(Complete, SubsumesConditionalEquations) {
  EXPECT_THAT(completed(kSignature + "f(g(x)) -> a if p(x), q(x)\nf(g(x)) -> a if p(x)\n"),
              StartsWith("convergent: 1 rule\nf(g(x)) -> a if p(x)\n"));
}

TEST(Complete, NarrowsWithConditionalRulesOnlyUnderTheDecreasingStrategy) {
  const std::string text = kSignature + "f(g(x)) = x if p(x)\ng(a) = b\n";
  const std::string order = "lpo(f, g, p, a, b)";
  EXPECT_THAT(completed(text, {.order = order, .strategy = Strategy::Decreasing}), StartsWith("convergent: 2 rules"));
  EXPECT_THAT(completed(text + "p(h(x)) = true\n", {.order = order, .strategy = Strategy::Unit}),
              HasSubstr("f(g(h(x))) -> h(x)"));
  EXPECT_THAT(completed(text + "p(h(x)) = true\n", {.order = order, .strategy = Strategy::Decreasing}),
              Not(HasSubstr("f(g(h(x)))")));
}

TEST(Complete, DeclinesWhatEquationsDoNotDescribe) {
  EXPECT_THAT(completed("f(x) -> x + 1\n"), StartsWith("unknown\n`+` is built in"));
  EXPECT_THAT(completed("f(true) -> true\nf(x) -> false otherwise\n"),
              AllOf(StartsWith("unknown"), HasSubstr("`otherwise`")));
  EXPECT_THAT(completed("coin -> true ? false\n"), AllOf(StartsWith("unknown"), HasSubstr("choice")));
  EXPECT_THAT(completed("op n :: Int\nn = 1\nn = 2\n"),
              AllOf(StartsWith("unknown"), HasSubstr("a literal cannot be rewritten")));
}

TEST(Complete, StopsWhenInterrupted) {
  Workbench bench(kGroups);
  const std::atomic<bool> interrupt = true;
  Budget budget({.interrupt = &interrupt});
  EXPECT_EQ(complete({*bench.program, {}, *bench.terms, budget, {}}).limit, Limit::Interrupt);
}

TEST(Prove, ShowsEachStepWithItsReason) {
  EXPECT_EQ(judged(kSignature + "f(g(x)) = x if p(x)\ng(a) = b\nprove f(b) = a if p(a)\n"), R"(proved
axiom 1: f(g(x)) = x if p(x)
axiom 2: g(a) = b
hypothesis 1: p(a) = true
goal: f(b) = a
    f(b)
  = f(g(a))   by axiom 2
  = a         by axiom 1, since
        p(a)
      = true   by hypothesis 1
)");
}

TEST(Prove, DisprovesByNormalForms) {
  EXPECT_THAT(judged(kGroups + "prove i(x * y) = i(x) * i(y)\n"), AllOf(StartsWith("disproved"), HasSubstr("right: ")));
}

TEST(Prove, FindsContradictionsButNotWhatIsMeant) {
  const auto contradiction = [](const std::string& axioms) {
    Workbench bench(axioms + "\nprove true\n");
    Budget budget;
    return find_contradiction(bench.program->statements[0], {*bench.program, {}, *bench.terms, budget, {}});
  };
  EXPECT_EQ(contradiction("f(0) -> [1]\nf(n) -> []"), "[] = [1]");
  EXPECT_TRUE(contradiction("data N = z | s(N)\nc -> s(z)\nc -> s(s(z))"));
  EXPECT_TRUE(contradiction("op f :: Int, Int -> Int\nf(x, y) = x\nf(x, y) = y"));
  EXPECT_FALSE(contradiction(kGroups + "x * y = x"));
  EXPECT_FALSE(contradiction("data Bit = o | i\no = i"));
  EXPECT_FALSE(contradiction("data Z = z | up(Z) | down(Z)\nup(down(x)) = x\ndown(up(x)) = x\nup(up(z)) = z"));
  EXPECT_FALSE(contradiction("data One = one\nop f :: One -> One\nf(x) = x\nf(x) = one"));
}

TEST(Prove, UsesLemmasAndTheOrderOfACompletion) {
  Workbench bench(kGroups + "prove i(i(x)) = x\nprove i(i(i(y))) = i(y)\n");
  const Rule lemma = bench.judgement(0).lemma.value();
  const Completion completion = bench.completion();
  const Judgement second = bench.judgement(1, {}, {{&lemma, 1}, completion.system.get()});
  EXPECT_EQ(second.order, completion.order);
  ASSERT_EQ(second.proof.value().axioms.size(), 1U);
  EXPECT_EQ(show_equation(*bench.program, second.proof->axioms[0]), "i(i(x)) = x");
}

TEST(Prove, GivesTheSameProofEachTimeOnSeveralThreads) {
  const std::string text =
      kGroups + "x * (x * x) = e\nprove (x * y) * (i(x) * i(y)) * y * ((y * x) * (i(y) * i(x))) = y with jobs 3\n";
  const std::string first = judged(text);
  EXPECT_THAT(first, StartsWith("proved"));
  EXPECT_EQ(judged(text), first);
}

TEST(Prove, FindsAWitness) {
  EXPECT_THAT(
      judged(
          "cnf(one, axiom, f(g(X)) = X). cnf(two, axiom, p(g(a))).\ncnf(goal, negated_conjecture, f(Y) != a | ~p(Y)).",
          "test.p"),
      AllOf(StartsWith("proved"), HasSubstr("witness: Y = g(a)"), HasSubstr("by axiom one")));
  EXPECT_THAT(judged("cnf(one, axiom, f(a) = b). cnf(goal, negated_conjecture, f(Y) != Y).", "test.p"),
              StartsWith("disproved"));
}

TEST(Prove, KeepsACollapseToItsSort) {
  const std::string text = kSignature + "sort U\nop u :: U\nop k :: U -> T\nx = u\n";
  EXPECT_THAT(judged(text + "prove k(x) = k(y)\n"), StartsWith("proved"));
  EXPECT_THAT(judged(text + "prove a = b\n"), StartsWith("disproved"));
  EXPECT_THAT(judged("cnf(all, axiom, X = Y). cnf(one, axiom, p(a)). cnf(goal, negated_conjecture, ~q(a)).", "test.p"),
              StartsWith("disproved"));
}

TEST(Prove, PicksAnArbitraryElementOfEachSort) {
  const std::string text = kSignature + "sort U\nop k :: T, U -> T\nk(x, u) = f(y)\n";
  EXPECT_THAT(judged(text + "prove k(a, u) = k(b, v)\n"), StartsWith("proved"));
  EXPECT_THAT(completed(text), StartsWith("ground convergent"));
}

TEST(Prove, PicksArbitraryElementsAmongPolymorphicSymbols) {
  const std::string text = kSignature + "sort U\nop k :: T, U -> T\nk(x, u) = f(y)\nfirst(x, _) -> x\n";
  EXPECT_THAT(judged(text + "prove k(first(a, u), u) = k(b, v)\n"), StartsWith("proved"));
  EXPECT_THAT(completed(text), StartsWith("ground convergent"));
}

TEST(Prove, TellsTypesApartWhereACollapseMeetsAPolymorphicResult) {
  const std::string text = kSignature + "sort U\nop u :: U\nop k :: U -> T\nx = u\n";
  EXPECT_THAT(judged(text + "prove f(fst((k(x), a))) = f(snd((b, k(y))))\n"), StartsWith("proved"));
  EXPECT_THAT(judged(text + "prove fst((a, b)) = b\n"),
              AllOf(StartsWith("unknown"), HasSubstr("at a type for which it does not hold")));
}

TEST(Prove, MakesNoLemmaForAllTypesOutOfTheCollapseOfOne) {
  const Judgement collapse = Workbench("sort U\nop u :: U\nx = u\nprove x = y\n").judgement();
  EXPECT_EQ(collapse.verdict, Judgement::Verdict::Proved);
  EXPECT_FALSE(collapse.lemma);
}

TEST(Prove, DisprovesDespiteALemmaThatKeepsRunsFromEnding) {
  // The laws of bands stand for such lemmas, since no order completes them.
  Workbench bands(kSignature + "f(x) = x\ng(x) = x\n(x * y) * z = x * (y * z)\nx * x = x\nprove a * h(y) = h(y) * a\n");
  std::vector<Rule>& equations = bands.program->equations;
  const std::vector<Rule> lemmas(equations.begin() + 2, equations.end());
  EXPECT_EQ(bands.judgement(0, {.steps = 20'000}).verdict, Judgement::Verdict::Unknown);
  equations.resize(2);
  EXPECT_EQ(bands.judgement(0, {}, {lemmas}).verdict, Judgement::Verdict::Disproved);
}

TEST(Prove, QuotesTheNamesOfTptpThatNeedIt) {
  EXPECT_THAT(judged("cnf('the law', axiom, 'left of'('a, b') = c). cnf(goal, negated_conjecture, 'left of'(X) != c).",
                     "test.p"),
              AllOf(HasSubstr("axiom 'the law': 'left of'('a, b') = c"), HasSubstr("X = 'a, b'")));
}

TEST(Prove, KeepsAnEquationToItsType) {
  EXPECT_THAT(judged(kSignature + "op any :: t -> Bool\nany(x) = true if f(x) = f(x)\nprove any('c') with steps 500\n"),
              StartsWith("unknown"));
}

TEST(Prove, NeverDisprovesWhatMayHoldOfValues) {
  EXPECT_THAT(judged("prove xs ++ [] = xs\n"), AllOf(StartsWith("unknown"), HasSubstr("induction")));
  EXPECT_THAT(judged(kSignature + "prove f(x) = f(y) if [x] = [y]\n"), Not(StartsWith("disproved")));
  EXPECT_THAT(judged("f(true) -> true\nf(x) -> false otherwise\nprove f(false) = false\n"),
              Not(StartsWith("disproved")));
  EXPECT_THAT(judged(kSignature + "prove p(x) = false if not(p(x))\n"), Not(StartsWith("disproved")));
  EXPECT_THAT(judged("prove x + 0 = x\n"), Not(StartsWith("disproved")));
}

TEST(Prove, NeverDisprovesByAModelThatBreaksADataType) {
  EXPECT_THAT(judged(kSignature + "prove p(x) || not(p(x))\n"),
              AllOf(StartsWith("unknown"), HasSubstr("cases on the value of `p(x)`")));
  EXPECT_THAT(judged(kSignature + "[a] = [b]\nprove a = b\n"), StartsWith("unknown"));
  EXPECT_THAT(judged("data Z = z | s(Z) | p(Z)\ns(p(x)) = x\np(s(x)) = x\nprove s(z) = z\n"), StartsWith("disproved"));
}

TEST(Prove, NeverTakesAChoiceForAnEquation) {
  EXPECT_THAT(judged("coin -> true ? false\ntwice(x) -> (x, x)\nprove twice(coin) = (coin, coin)\n"),
              StartsWith("unknown"));
  EXPECT_THAT(judged("pick(xs) -> x if _ ++ (x : _) = xs\nprove pick([true, false]) = false\n"), StartsWith("unknown"));
}

TEST(Prove, PassesOverDefinitionsThatTheClaimDoesNotUse) {
  EXPECT_THAT(judged(kGroups + "next(n) -> n + 1\nprove i(x) = x\n"), StartsWith("disproved"));
}

TEST(Prove, ComputesWithFunctionValues) {
  EXPECT_THAT(judged("prove map(not, [true, x]) = [false, not(x)]\n"), StartsWith("proved"));
}

TEST(Prove, ComputesWithLiteralsAndWithRulesThatDoNotTerminate) {
  EXPECT_THAT(judged("prove div(-7, 2) * 3 = -12\n"), StartsWith("proved"));
  EXPECT_THAT(judged("prove div(1, 0) = 0\n"), StartsWith("unknown"));
  EXPECT_THAT(judged("fact(n) -> if n == 0 then 1 else n * fact(n - 1)\nprove fact(4) = 24\n"), StartsWith("proved"));
  EXPECT_THAT(judged("prove take(2, iterate(not, x)) = [x, y] if not(x) = y\n"), StartsWith("proved"));
}

TEST(Prove, DeclinesATermThatIsTooLarge) {
  std::string deep;
  for (int i = 0; i < 20'000; ++i) deep += "f(";
  EXPECT_THAT(judged(kSignature + "f(a) = a\nprove " + deep + "a" + std::string(20'000, ')') + " = a\n"),
              AllOf(StartsWith("unknown"), HasSubstr("too many")));
}

class Damage : public testing::Test {
 protected:
  bool passes(const Proof& proof) {
    Budget budget;
    return check(proof, {bench.program->signature, *bench.terms, budget});
  }

  /// The first step that has premises.
  static Step* conditional_step(Proof& proof) {
    std::vector<Chain*> chains{proof.chains.data()};
    for (Lemma& lemma : proof.lemmas) chains.push_back(&lemma.chain);
    for (Chain* chain : chains) {
      for (Step& step : chain->steps) {
        if (!step.premises.empty()) return &step;
      }
    }
    return nullptr;
  }

  Workbench bench{kGroups +
                  "op p :: G -> Bool\nop k :: G -> G\nk(x) = x * i(x) if p(x)\nprove k(y) * i(i(y)) = y * e if p(y)\n"};
  const Proof sound = bench.judgement().proof.value();
};

TEST_F(Damage, ToAnyStepIsNoticed) {
  ASSERT_TRUE(passes(sound));
  ASSERT_FALSE(sound.lemmas.empty());
  for (std::size_t number = 0; number <= sound.lemmas.size(); ++number) {
    const auto chain_of = [&](auto& proof) -> auto& {
      return number < proof.lemmas.size() ? proof.lemmas[number].chain : proof.chains[0];
    };
    for (std::size_t i = 0; i < chain_of(sound).steps.size(); ++i) {
      Proof wrong_term = sound;
      chain_of(wrong_term).steps[i].result = bench.terms->variable(40);
      EXPECT_FALSE(passes(wrong_term));
      Proof circular = sound;
      chain_of(circular).steps[i].reason = {Reason::Kind::Lemma, static_cast<std::uint32_t>(number)};
      EXPECT_FALSE(passes(circular));
      Proof assumed = sound;
      chain_of(assumed).steps[i].reason = {Reason::Kind::Condition};
      EXPECT_FALSE(passes(assumed));
    }
  }
}

TEST_F(Damage, ToPremisesOrToTheClaimIsNoticed) {
  Proof proof = sound;
  conditional_step(proof)->premises.clear();
  EXPECT_FALSE(passes(proof));
  proof = sound;
  conditional_step(proof)->premises[0].steps.clear();
  EXPECT_FALSE(passes(proof));
  proof = sound;
  proof.hypotheses.clear();
  EXPECT_FALSE(passes(proof));
  proof = sound;
  proof.chains[0].steps.pop_back();
  EXPECT_FALSE(passes(proof));
}

TEST(Checker, HoldsTheVariablesOfTheClaimFixed) {
  Workbench bench(kSignature + "prove f(y) = a if f(x) = a\n");
  const Statement& claim = bench.program->statements[0];
  const Equation hypothesis{claim.conditions[0].left, claim.conditions[0].right};
  const Proof proof{.fixed = claim.variables,
                    .hypotheses = {hypothesis},
                    .lemmas = {{.chain = {hypothesis.left, {{hypothesis.right, {Reason::Kind::Hypothesis}}}}}},
                    .goal = {{claim.left, claim.right}},
                    .chains = {{claim.left, {{claim.right, {Reason::Kind::Lemma}}}}}};
  Budget budget;
  EXPECT_FALSE(check(proof, {bench.program->signature, *bench.terms, budget}));
}

}  // namespace
}  // namespace valley::prover
