// The checker accepts what the search finds, and nothing that is damaged.
#include "interp/induct/checker.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <random>

#include "interp/induct/search.hpp"
#include "interp/induct/specialise.hpp"
#include "tests/interp/induct/bench.hpp"

namespace valley::induct {
namespace {

struct Proved {
  Proved(const std::string& definitions, const std::string& claim)
      : program(loaded(definitions + "\nprove " + claim)),
        problem(specialise(*program, program->statements.back(), {}, budget)),
        theory(problem->theory),
        meter(budget, theory.terms) {
    LemmaSearch search(problem->claim, theory, meter);
    while (!search.advance()) {
      if (search.is_exhausted()) throw std::runtime_error("not proved: " + claim);
    }
    theorems = search.theorems();
  }

  bool is_accepted(const std::vector<Theorem>& changed) { return replays(changed, theory, meter); }

  Budget budget;
  std::unique_ptr<Program> program;
  std::unique_ptr<Problem> problem;
  Theory& theory;
  Meter meter;
  std::vector<Theorem> theorems;
};

void add_leaves(Case& proof, std::vector<Case*>& leaves) {
  if (!proof.subject) leaves.push_back(&proof);
  for (Case& below : proof.cases) add_leaves(below, leaves);
}

/// Calls `check` on the proof with each one step of a leaf changed by `damage`, where that answers true.
int for_each_damage(const Proved& proved, const std::function<bool(Inference&)>& damage,
                    const std::function<void(const std::vector<Theorem>&)>& check) {
  std::vector<Theorem> theorems = proved.theorems;
  std::vector<Case*> leaves;
  for (Theorem& theorem : theorems) add_leaves(theorem.proof.root, leaves);
  int count = 0;
  for (Case* leaf : leaves) {
    for (Step& step : leaf->chain.steps) {
      Inference changed = *step.inference;
      if (!damage(changed)) continue;
      const auto whole = std::exchange(step.inference, std::make_shared<Inference>(changed));
      check(theorems);
      step.inference = whole;
      ++count;
    }
  }
  return count;
}

const std::vector<std::string> kClaims = {"rev(rev(xs)) = xs", "sorted(isort(xs))", "len(rev(xs)) = len(xs)",
                                          "len(copies(n, x)) = n if n >= 0"};

TEST(Checker, RejectsEachDamagedStep) {
  using Kind = Inference::Kind;
  const std::vector<std::function<bool(Inference&)>> damages = {
      [](Inference& step) { return std::exchange(step.right, step.left) != step.left; },
      [](Inference& step) { return step.kind != Kind::Assumption && !(step.kind = Kind::Assumption, false); },
      [](Inference& step) { return step.kind == Kind::Law && ++step.law > 0; },
      [](Inference& step) { return !step.binding.empty() && (step.binding.pop_back(), true); },
      [](Inference& step) {
        return !step.premises.empty() && step.kind != Kind::Arithmetic && (step.premises.pop_back(), true);
      },
      [](Inference& step) { return !step.descent.empty() && (step.descent.pop_back(), true); },
      [](Inference& step) { return !step.factors.empty() && (step.factors.pop_back(), true); },
      [](Inference& step) {
        for (auto& factors : step.factors) std::ranges::fill(factors, 0);
        return !step.factors.empty();
      }};
  std::vector<int> counts(damages.size());
  for (const std::string& claim : kClaims) {
    Proved proved(kLists, claim);
    ASSERT_TRUE(proved.is_accepted(proved.theorems));
    for (std::size_t i = 0; i < damages.size(); ++i) {
      counts[i] += for_each_damage(proved, damages[i], [&](const auto& damaged) {
        EXPECT_FALSE(proved.is_accepted(damaged)) << claim << ", damage " << i;
      });
    }
  }
  EXPECT_EQ(std::ranges::count(counts, 0), 0);
}

TEST(Checker, RejectsADamagedTree) {
  const std::vector<std::function<void(std::vector<Theorem>&)>> damages = {
      [](auto& all) { all.erase(all.begin()); },
      [](auto& all) { std::ranges::reverse(all); },
      [](auto& all) { all.back().proof.measure = {}; },
      [](auto& all) { all.back().proof.root.cases.pop_back(); },
      [](auto& all) { std::ranges::reverse(all.back().proof.root.cases); },
      [](auto& all) { all.back().proof.root.cases[0].is_absurd = true; },
      [](auto& all) { all.back().proof.root.cases[0].chain.steps.pop_back(); },
      [](auto& all) { all.back().proof.root.cases[1] = all.back().proof.root.cases[0]; },
      [](auto& all) { all.back().proof.root = Case(all.back().proof.root.cases[0]); }};
  Proved proved(kLists, "rev(rev(xs)) = xs");
  for (std::size_t i = 0; i < damages.size(); ++i) {
    std::vector<Theorem> damaged = proved.theorems;
    damages[i](damaged);
    EXPECT_FALSE(proved.is_accepted(damaged)) << "damage " << i;
  }
}

TEST(Checker, RejectsAHypothesisThatIsNoSmaller) {
  Proved proved(kNumbers, "x + 0 = x");
  const Law& claim = proved.problem->claim;
  const auto itself = std::make_shared<Inference>(Inference{
      .kind = Inference::Kind::Hypothesis, .left = claim.left, .right = claim.right, .binding = claim.variables});
  std::vector<Theorem> circular = proved.theorems;
  circular.back().proof.root = {.chain = {claim.left, {{claim.right, itself}}}};
  EXPECT_FALSE(proved.is_accepted(circular));
}

TEST(Checker, RejectsWhatRestsOnAGuaranteeThatIsTakenAway) {
  for (const std::string& claim : kClaims) {
    Proved proved(kLists, claim);
    for (Operator& each : proved.theory.operators)
      each.is_total = each.terminates = each.role != Operator::Role::Function;
    EXPECT_FALSE(proved.is_accepted(proved.theorems)) << claim;
  }
  Proved proved(kNumbers, "le(x, z) if le(x, y), le(y, z)");
  for (Sort& sort : proved.theory.sorts) sort.is_free = false;
  EXPECT_FALSE(proved.is_accepted(proved.theorems));
}

}  // namespace
}  // namespace valley::induct
