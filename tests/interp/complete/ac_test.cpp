#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "interp/complete/checker.hpp"
#include "tests/interp/complete/workbench.hpp"

namespace valley::prover {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

const std::string kSums = R"(
sort R
op zero, one, a, b, c :: R
op i, f :: R -> R
op p :: R -> Bool
op (+), (*) :: R, R -> R with assoc, comm
)";
const std::string kAbelianGroups = kSums + "x + zero = x\nx + i(x) = zero\n";
const std::string kRings = kAbelianGroups + "x * one = x\nx * (y + z) = x * y + x * z\n";

TEST(CompleteModuloAc, AbelianGroupsUnderEachKindOfOrder) {
  for (const char* order :
       {"apo(i, zero, (+))", "rpo(i, (+))", "kbo(i = 0)", "poly(i(x) = 2*x, (+)(x, y) = x + y + 1)"}) {
    EXPECT_THAT(Workbench(kAbelianGroups).completed({.order = order}),
                AllOf(StartsWith("convergent: 5 rules"), HasSubstr("i(x + y) -> i(x) + i(y)")))
        << order;
  }
}

TEST(CompleteModuloAc, RingsBooleanRingsAndDistributiveLattices) {
  EXPECT_THAT(Workbench(kRings).completed(), AllOf(StartsWith("convergent: 9 rules"), HasSubstr("-> i(x * y)")));
  EXPECT_THAT(Workbench(kRings + "x * x = x\n").completed(),
              AllOf(StartsWith("convergent: 7 rules"), HasSubstr("x + x -> zero")));
  EXPECT_THAT(Workbench(kSums + "x + x * y = x\nx * (x + y) = x\nx * (y + z) = x * y + x * z\n").completed(),
              AllOf(StartsWith("convergent: 4 rules"), HasSubstr("x + x -> x")));
}

TEST(CompleteModuloAc, RingsWhoseProductIsFree) {
  const std::string laws =
      "op (·) :: R, R -> R\ninfixl 7 ·\nx · (y + z) = x · y + x · z\n(x + y) · z = x · z + y · z\n";
  EXPECT_THAT(Workbench(kAbelianGroups + laws).completed(), StartsWith("convergent: 11 rules"));
}

TEST(CompleteModuloAc, IsSuggestedWhereCommutativityIsAnEquation) {
  EXPECT_THAT(Workbench(kGroups + "x * y = y * x\n").completed({.steps = 300}), HasSubstr("`with assoc, comm`"));
}

TEST(CompleteModuloAc, LeavesOutTheSymbolsThatNoAxiomHasAndRewritesBesideThem) {
  Workbench bench(
      kSums + "op (&) :: R, R -> R with assoc, comm\nop pair :: R, R -> R\n" +
      "x + zero = x\nx * one = x\npair(x, y) = pair(y, x)\nassert pair(a & b + zero, c & a) = pair(a & c, b & a)\n");
  const Completion completion = bench.completion({.order = "apo"});
  EXPECT_THAT(completion.order, testing::Not(HasSubstr("&")));
  Normaliser normaliser(*completion.system, *bench.terms, Budget());
  const Statement& claim = bench.program->statements[0];
  EXPECT_EQ(normaliser.normal_form(claim.left, 0), normaliser.normal_form(claim.right, 0));
}

TEST(CompleteModuloAc, OverlapsExtensions) {
  EXPECT_THAT(Workbench(kSums + "a + b -> zero\na + c -> one\n").completed(),
              AllOf(StartsWith("convergent: 3 rules"), HasSubstr("zero + c")));
}

TEST(CompleteModuloAc, ComparesARuleWithTheExtensionThatItDoesNotNeed) {
  EXPECT_THAT(Workbench(kSums + "a + x -> f(x)\n").completed({.order = "rpo(a, (+), f)"}), HasSubstr("-> f(x + y)"));
}

TEST(CompleteModuloAc, HonoursTheTheoriesOfForeignFiles) {
  EXPECT_THAT(Workbench("(VAR x) (THEORY (AC +)) (RULES +(x, 0) -> x  +(x, -(x)) -> 0)", "test.trs").completed(),
              StartsWith("convergent: 5 rules"));
  EXPECT_THAT(
      Workbench("(format ETRS) (fun m 2 :theory C) (fun a 0) (fun b 0) (rule (m a x) x) (rule (m b x) x)", "test.ari")
          .completed(),
      StartsWith("convergent: 2 rules"));
  EXPECT_THAT(Workbench("(VAR x) (THEORY (A *)) (RULES *(e, x) -> x  *(i(x), x) -> e)", "test.trs").completed(),
              StartsWith("convergent: 10 rules"));
}

TEST(ProveModuloAc, ShowsStepsWithinASum) {
  EXPECT_EQ(Workbench(kSums + "a + b = c\nprove b + f(x) + a = f(x) + c\n").judged(), R"(proved
modulo: (+) is associative and commutative
axiom 1: a + b = c
goal: a + b + f(x) = c + f(x)
    a + b + f(x)
  = c + f(x)   by axiom 1
)");
}

TEST(ProveModuloAc, DecidesClaimsAboutRings) {
  EXPECT_THAT(Workbench(kRings + "prove (x + y) * (x + i(y)) = x * x + i(y * y)\n").judged(), StartsWith("proved"));
  EXPECT_THAT(Workbench(kRings + "prove (x + y) * (x + y) = x * x + y * y\n").judged(), StartsWith("disproved"));
  EXPECT_THAT(Workbench(kRings + "prove y = z if x + y = z + x\n").judged(), StartsWith("proved"));
}

TEST(ProveModuloAc, SolvesConditionsWithEachUnifier) {
  const std::string text = kSums + "p(x) = true if x + y = a + b + c\n";
  EXPECT_THAT(Workbench(text + "prove p(c + a)\n").judged(), StartsWith("proved"));
  EXPECT_THAT(Workbench(text + "prove p(a + a)\n").judged(), StartsWith("disproved"));
}

TEST(ProveModuloAc, CountsRulesThatOverlapOnlyModuloTheTheory) {
  const std::string text = "op m :: Bool, Bool -> Bool with comm\nm(true, _) -> true\nm(false, _) -> false\n";
  EXPECT_THAT(Workbench(text + "prove true = false\n").judged(), StartsWith("proved"));
}

TEST(CheckerModuloAc, RefusesAChangeInTheRestAndACancelledSummand) {
  Workbench bench(kSums + "a + b = c\nprove a + b + x = c + x\nprove a + b + x = c + one\nprove a + b = c\n");
  const Proof sound = bench.judgement().proof.value();
  const auto passes = [&](std::size_t claim, Term end) {
    Proof proof = sound;
    proof.goal = {{bench.program->statements[claim].left, bench.program->statements[claim].right}};
    proof.chains[0].steps.back().result = end;
    Budget budget;
    return check(proof, {bench.program->signature, *bench.terms, budget});
  };
  EXPECT_TRUE(passes(0, bench.program->statements[0].right));
  EXPECT_FALSE(passes(1, bench.program->statements[1].right));
  EXPECT_FALSE(passes(2, bench.program->statements[0].right));
}

}  // namespace
}  // namespace valley::prover
