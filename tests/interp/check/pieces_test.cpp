#include <gmock/gmock.h>

#include <random>

#include "interp/check/components.hpp"
#include "interp/check/linear.hpp"
#include "interp/check/termination/formula.hpp"

namespace valley::check {
namespace {

using testing::ElementsAre;

TEST(Components, AreTheCyclesWithCalleesFirst) {
  EXPECT_THAT(cyclic_components({{1}, {0, 2}, {3}, {3}, {0}}), ElementsAre(ElementsAre(3), ElementsAre(0, 1)));
}

TEST(Inequalities, AreRefutedOverTheIntegers) {
  // 2x = 1.
  EXPECT_TRUE(is_contradictory({{{2}, -1}, {{-2}, 1}}));
  // x < y < z < x.
  EXPECT_TRUE(is_contradictory({{{-1, 1}, -1}, {{0, -1, 1}, -1}, {{1, 0, -1}, -1}}));
  EXPECT_FALSE(combine(INT64_MAX, Linear::unknown(0), 1, Linear::unknown(0)));
}

TEST(Inequalities, AreNeverRefutedWhenTheyHaveASolution) {
  std::mt19937 random(1);
  const auto small = [&] { return static_cast<std::int64_t>(random() % 9) - 4; };
  for (int round = 0; round < 500; ++round) {
    const std::vector<std::int64_t> solution{small(), small(), small()};
    std::vector<Linear> inequalities(6);
    for (Linear& form : inequalities) {
      form.constant = random() % 2;
      for (const std::int64_t value : solution) form.constant -= value * form.coefficients.emplace_back(small());
    }
    EXPECT_FALSE(is_contradictory(inequalities));
  }
}

TEST(Formula, ComputesOnConstantsAndSolvesForUnknowns) {
  order::Meter meter;
  for (std::int64_t a = 0; a < 8; ++a) {
    for (std::int64_t b = -8; b < 8; ++b) {
      Formula formula(meter, 7, 100'000);
      const Number x = formula.natural(3);
      const Number y = formula.integer(3);
      formula.demand(
          formula.both(formula.equals(x, Number::of(a)), formula.equals(formula.sum(x, y), Number::of(a + b))));
      ASSERT_TRUE(formula.try_to_require(
          formula.equals(formula.maximum(formula.product(x, y), x), Number::of(std::max(a * b, a)))));
      formula.start_replay();
      EXPECT_EQ(formula.natural(3).value(), a);
      EXPECT_EQ(formula.integer(3).value(), b);
      EXPECT_EQ(formula.product(Number::of(a), Number::of(b)).value(), a * b);
      EXPECT_EQ(formula.exceeds(Number::of(b), Number::of(a - 4)), b > a - 4 ? kTrue : kFalse);
    }
  }
}

TEST(Formula, AReplayThatOverflowsIsNotConfirmed) {
  order::Meter meter;
  Formula formula(meter, 3, 1000);
  formula.start_replay();
  formula.sum(Number::of(3), Number::of(4));
  EXPECT_TRUE(formula.is_confirmed());
  formula.sum(Number::of(4), Number::of(4));
  EXPECT_FALSE(formula.is_confirmed());
}

}  // namespace
}  // namespace valley::check
