#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <vector>

#include "interp/order/bad_order.hpp"
#include "interp/order/circuit.hpp"
#include "interp/order/search.hpp"
#include "tests/interp/order/terms.hpp"

namespace valley::order {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Parameters plain() {
  Parameters parameters;
  for (const std::uint32_t arity : kArities)
    parameters.letters.push_back({.arity = arity, .rank = std::ssize(parameters.letters)});
  return parameters;
}

Specification parse(std::string_view text) {
  return parse_order(text, [](std::string_view name) {
    const std::size_t letter = kLetters.find(name[name.size() / 2]);
    return Given{.letter = static_cast<Letter>(letter), .arity = kArities.at(letter)};
  });
}

/// Each rule is two terms in Polish notation.
Proposal search(const Specification& specification, const std::vector<std::string>& rules = {}) {
  std::vector<Cells> pairs;
  std::vector<Wish> wishes;
  for (const std::string& rule : rules) {
    const Flat left(pairs.emplace_back(polish(rule)));
    wishes.push_back({left, {left.next()}});
  }
  Meter meter;
  return find_order(specification, plain(), wishes, meter);
}

class Comparing {
 public:
  explicit Comparing(const Parameters& parameters) : order_(make_order(parameters, meter_)) {}
  explicit Comparing(std::string_view text) : Comparing(search(parse(text)).parameters) {}

  bool operator()(std::string_view s, std::string_view t, Ranking ranking = {}) {
    return order_->greater(Flat(polish(s)), Flat(polish(t)), ranking);
  }

 private:
  Meter meter_;
  std::unique_ptr<Order> order_;
};

std::string refusal(std::string_view text) {
  try {
    parse(text);
  } catch (const BadOrder& error) {
    return error.what();
  }
  return "accepted";
}

TEST(PathOrder, OrientsDistributivityAndAssociativity) {
  Comparing greater("lpo((*), (+))");
  EXPECT_TRUE(greater("*x+yz", "+*xy*xz"));
  EXPECT_TRUE(greater("**xyz", "*x*yz"));
  EXPECT_FALSE(greater("*xy", "*yx"));
  EXPECT_FALSE(greater("fx", "y"));
}

TEST(PathOrder, FollowsTheStatus) {
  EXPECT_TRUE(Comparing("rpo((*) rl)")("*x*yz", "**xyz"));
  EXPECT_TRUE(Comparing("rpo((*) mul)")("*fxy", "*yx"));
  EXPECT_FALSE(Comparing("rpo((*) lr)")("*fxy", "*yx"));
  EXPECT_FALSE(Comparing("rpo((*) mul)")("**xyz", "*x*yz"));
}

TEST(PathOrder, AllowsThatRankedVariablesAreLevelUnderMultisetStatus) {
  Comparing greater("rpo((*) lr, (+) mul, b, a)");
  constexpr std::array<std::uint8_t, 2> kXAboveY{2, 1};
  ASSERT_TRUE(greater("+ba", "+ab") && greater("*+abfb", "*+bafa"));
  EXPECT_FALSE(greater("*xfa", "*yfb", Ranking(kXAboveY)));
}

TEST(KnuthBendixOrder, WeighsAndCountsVariables) {
  Comparing greater("kbo(f = 0, (*) = 1, g = 3, a = 1)");
  EXPECT_TRUE(greater("f*xy", "*fyfx"));
  EXPECT_TRUE(greater("ffx", "x"));
  EXPECT_TRUE(greater("gx", "*xa"));
  EXPECT_FALSE(greater("gggx", "*xx"));
}

TEST(PolynomialOrder, ComparesFromTheLeastValueUp) {
  EXPECT_TRUE(Comparing("poly((*)(x, y) = x*y, (+)(x, y) = x + y + 1, a = 2)")("*x+yz", "+*xy*xz"));
  EXPECT_FALSE(Comparing("poly((+)(x, y) = x + y + 1, (*)(x, y) = x*y, a = 1)")("*x+yz", "+*xy*xz"));
  EXPECT_TRUE(Comparing("poly(f(x) = x^2 + 1, g(x) = x + 1)")("fgx", "gfx"));
}

TEST(PolynomialOrder, StaysExactBeyondMachineWords) {
  Comparing greater("poly(f(x) = 1000*x, g(x) = x + 1)");
  const std::string tower(30, 'f');
  EXPECT_TRUE(greater(tower + "gx", "g" + tower + "x"));
  EXPECT_FALSE(greater("g" + tower + "x", tower + "gx"));
}

Parameters random_order(std::mt19937& random, Family family) {
  Parameters liked = plain();
  for (Traits& letter : liked.letters) {
    letter.rank = static_cast<std::int64_t>(random() % 100);
    letter.status = static_cast<Status>(random() % 3);
    letter.weight = random() % 3;
  }
  Specification specification{.family = family};
  if (family == Family::Poly)
    specification = parse(random() % 2 == 0 ? "poly(f(x) = 2*x, a = 0)" : "poly((*)(x, y) = x*y + x)");
  Meter meter;
  return find_order(specification, liked, {}, meter).parameters;
}

void expect_laws(Comparing& greater, Comparing& outranks, std::mt19937& random) {
  const auto term = [&](std::uint32_t variables) { return random_term(random, 2, variables); };
  const std::string s = term(2);
  const std::string t = term(2);
  const std::string u = term(2);
  SCOPED_TRACE(s + " " + t + " " + u);
  EXPECT_FALSE(greater(s, s));
  EXPECT_TRUE(greater("f" + s, s) && greater("*" + t + s, s));

  const std::array images{term(0), term(0)};
  const std::string ground_s = substituted(s, images);
  const std::string ground_t = substituted(t, images);
  EXPECT_EQ(greater(ground_s, ground_t) + greater(ground_t, ground_s), ground_s == ground_t ? 0 : 1);
  EXPECT_NE(greater("*" + ground_s + ground_t, "*" + ground_t + ground_s) +
                greater("*" + ground_t + ground_s, "*" + ground_s + ground_t),
            ground_s == ground_t ? 1 : 0);
  EXPECT_TRUE(greater(ground_s, "_"));

  const std::array<std::uint8_t, 2> x_above_y{2, 1};
  if (greater(s, t, Ranking(x_above_y)) && outranks(images[0], images[1])) {
    EXPECT_TRUE(greater(ground_s, ground_t));
  }
  if (!greater(s, t)) return;
  EXPECT_FALSE(greater(t, s));
  EXPECT_TRUE(!greater(t, u) || greater(s, u));
  EXPECT_TRUE(greater(ground_s, ground_t));
  EXPECT_TRUE(greater("g" + s, "g" + t) && greater("*" + u + s, "*" + u + t) &&
              greater("h" + u + s + u, "h" + u + t + u));
}

TEST(Orders, AreSimplificationOrdersAndTotalOnGroundTerms) {
  std::mt19937 random(1);
  for (int round = 0; round < 80 && !HasFailure(); ++round) {
    const Parameters parameters = random_order(random, static_cast<Family>(round % 4));
    ASSERT_TRUE(is_admissible(parameters));
    Comparing greater(parameters);
    Comparing outranks(ranking_order(parameters));
    for (int i = 0; i < 100; ++i) expect_laws(greater, outranks, random);
  }
}

/// LPO as the textbooks define it.
bool lpo_by_definition(Flat s, Flat t) {
  if (s.is_variable()) return false;
  for (const Flat argument : s.arguments()) {
    if (argument == t || lpo_by_definition(argument, t)) return true;
  }
  if (t.is_variable() || s.head() < t.head() || s == t) return false;
  for (const Flat argument : t.arguments()) {
    if (!lpo_by_definition(s, argument)) return false;
  }
  if (s.head() > t.head()) return true;
  for (Flat a = s.first_argument(), b = t.first_argument();; a = a.next(), b = b.next()) {
    if (a != b) return lpo_by_definition(a, b);
  }
}

TEST(PathOrder, AgreesWithItsDefinition) {
  std::mt19937 random(2);
  Comparing greater(plain());
  for (int i = 0; i < 10'000; ++i) {
    const std::string s = random_term(random, 3, 2);
    const std::string t = random_term(random, 3, 2);
    ASSERT_EQ(greater(s, t), lpo_by_definition(Flat(polish(s)), Flat(polish(t)))) << s << " " << t;
  }
}

TEST(Specification, IsRefusedWithTheReason) {
  EXPECT_THAT(refusal("lpo(f, g, f)"), HasSubstr("`f` stands twice"));
  EXPECT_THAT(refusal("xpo(f)"), HasSubstr("no order `xpo`"));
  EXPECT_THAT(refusal("lpo(f > g)"), HasSubstr("cannot read"));
  EXPECT_THAT(refusal("lpo(f g)"), HasSubstr("comma missing"));
  EXPECT_THAT(refusal("lpo(f = 1)"), HasSubstr("only `kbo` and `poly`"));
  EXPECT_THAT(refusal("rpo((*) up)"), HasSubstr("no status `up`"));
  EXPECT_THAT(refusal("kbo((*) mul)"), HasSubstr("lr or rl"));
  EXPECT_THAT(refusal("kbo(a = 0)"), HasSubstr("at least 1"));
  EXPECT_THAT(refusal("kbo(g, f = 0)"), HasSubstr("must be the greatest"));
  EXPECT_THAT(refusal("kbo(f = 99999999999999999999)"), HasSubstr("too large"));
  EXPECT_THAT(refusal("poly(f(x) = 3)"), HasSubstr("must grow"));
  EXPECT_THAT(refusal("poly((*)(x, y) = x*y, a = 0)"), HasSubstr("from 0 up"));
  EXPECT_THAT(refusal("poly(f(x) = y)"), HasSubstr("`y` is no argument"));
  EXPECT_THAT(refusal("poly(f(x, y) = x + y)"), HasSubstr("takes 1 argument"));
}

TEST(Specification, ReadsBackWhatIsShown) {
  const std::vector<std::string> names{"", "", "a", "b", "f", "g", "(*)", "(+)", "h"};
  std::mt19937 random(3);
  for (int round = 0; round < 40; ++round) {
    const std::string text = show_order(random_order(random, static_cast<Family>(round % 4)), names);
    EXPECT_EQ(show_order(search(parse(text)).parameters, names), text);
  }
}

TEST(Search, FindsTheOrderForGroups) {
  for (const Family family : {Family::Lpo, Family::Kbo}) {
    EXPECT_THAT(search({.family = family}, {"*fxxa", "**xyz*x*yz", "f*xy*fyfx"}).granted,
                ElementsAre(true, true, true));
  }
}

TEST(Search, GrantsEarlierWishesFirst) {
  EXPECT_THAT(search({.family = Family::Rpo}, {"fxgx", "gxfx", "*xy*yx", "*x*yz**xyz"}).granted,
              ElementsAre(true, false, false, true));
}

TEST(Search, KeepsWhatTheUserFixed) {
  EXPECT_THAT(search(parse("lpo(g, f)"), {"fxgx", "fx*xx"}).granted, ElementsAre(false, true));
  EXPECT_THAT(search(parse("kbo(f = 1, g = 2)"), {"fxgx", "a*bb"}).granted, ElementsAre(false, true));
}

TEST(Search, FindsAnOrderWheneverOneExists) {
  std::mt19937 random(4);
  for (int round = 0; round < 60; ++round) {
    const Family family = round % 2 == 0 ? Family::Lpo : Family::Kbo;
    Comparing greater(random_order(random, family));
    std::vector<std::string> rules;
    while (rules.size() < 6) {
      const std::string s = random_term(random, 3, 2);
      const std::string t = random_term(random, 3, 2);
      if (greater(s, t)) rules.push_back(s + t);
    }
    EXPECT_THAT(search({.family = family}, rules).granted, testing::Each(true)) << testing::PrintToString(rules);
  }
}

TEST(Circuit, StopsInsideTheSolver) {
  std::atomic<bool> interrupt = false;
  Meter meter(Budget({.interrupt = &interrupt}));
  Circuit circuit(meter);
  const Bits x = circuit.input(0, 8);
  const Bit wanted = circuit.greater(circuit.scale(x, 3), Circuit::constant(700));
  ASSERT_TRUE(circuit.try_to_require(wanted));
  EXPECT_GT(3 * circuit.value(x), 700U);
  const Bit impossible = circuit.greater(Circuit::constant(200), x);
  EXPECT_FALSE(circuit.try_to_require(impossible));
  interrupt = true;
  EXPECT_THROW(circuit.try_to_require(impossible), LimitReached);
}

}  // namespace
}  // namespace valley::order
