#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "interp/order/bad_order.hpp"
#include "interp/order/search.hpp"
#include "tests/interp/order/terms.hpp"

namespace valley::order {
namespace {

constexpr Theory kAc = Theory::AssociativeCommutative;
using Rules = std::vector<std::string>;

/// Orders over the small alphabet, in which `+` is AC and `*` has the theory given.
class Modulo {
 public:
  explicit Modulo(Theory product = kAc) {
    for (const std::uint32_t arity : kArities) liked.letters.push_back({.arity = arity, .rank = ranks_++});
    liked.letters[kLetters.find('+')].theory = kAc;
    liked.letters[kLetters.find('*')].theory = product;
  }

  /// Whether the order found orients all the rules.
  bool choose(std::string_view text, const Rules& rules = {}) {
    const Specification specification = parse_order(text, [&](std::string_view name) {
      const auto f = static_cast<Letter>(kLetters.find(name[name.size() / 2]));
      return Given{.letter = f, .arity = kArities.at(f), .theory = liked.letters[f].theory};
    });
    std::vector<Cells> pairs;
    std::vector<Wish> wishes;
    for (const std::string& rule : rules) {
      const Flat left(pairs.emplace_back(polish(rule)));
      wishes.push_back({left, {left.next()}});
    }
    const Proposal proposal = find_order(specification, liked, wishes, meter_);
    order_ = make_order(proposal.parameters, meter_);
    ranking_order_ = make_order(ranking_order(proposal.parameters), meter_);
    return std::count(proposal.granted.begin(), proposal.granted.end(), false) == 0;
  }

  bool operator()(const std::string& s, const std::string& t, Ranking ranking = {}) {
    return order_->greater(Flat(polish(s)), Flat(polish(t)), ranking);
  }
  bool outranks(const std::string& s, const std::string& t) {
    return ranking_order_->greater(Flat(polish(s)), Flat(polish(t)));
  }
  std::string canonical(const std::string& term) const { return text_of(liked.theories().canonical(polish(term))); }

  Parameters liked;

 private:
  std::int64_t ranks_ = 0;
  Meter meter_;
  std::unique_ptr<Order> order_;
  std::unique_ptr<Order> ranking_order_;
};

// With a for 0, b for 1 and f for the inverse.
const Rules kAbelianGroups{"+xax", "+xfxa", "faa", "ffxx", "f+xy+fxfy"};

Rules rings_with(const Rules& more) {
  Rules rules = kAbelianGroups;
  rules.insert(rules.end(), {"*x+yz+*xy*xz", "*xaa", "*xfyf*xy"});
  rules.insert(rules.end(), more.begin(), more.end());
  return rules;
}

TEST(AcOrders, OrientTheExamplesOfBachmairAndPlaisted) {
  EXPECT_TRUE(Modulo().choose("apo", kAbelianGroups));
  EXPECT_TRUE(Modulo().choose("apo", {"+xax", "*xaa", "*xbx", "*xxx", "*+xyz+*xz*yz", "+xxa", "fx+xb"}));
  EXPECT_TRUE(Modulo().choose("apo", {"+xax", "*xbx", "fab", "f+xy*fxfy"}));
  EXPECT_TRUE(Modulo(Theory::Free).choose("apo", rings_with({"*+xyz+*xz*yz", "*axa", "*fxyf*xy"})));
  EXPECT_TRUE(Modulo().choose("apo", {"fx*!x", "+xax", "+x*!xa", "+b!a", "*!!b", "*x+yz+*xy*xz", "*xaa", "*xbx"}));
  EXPECT_FALSE(Modulo().choose("apo", rings_with({"*xbx"})));
  EXPECT_TRUE(Modulo().choose("rpo", rings_with({"*xbx"})));
  EXPECT_TRUE(Modulo().choose("poly((*)(x, y) = x*y, f(x) = 2*x + 2, (+)(x, y) = x + y + 3, a = 2)", rings_with({})));
  EXPECT_TRUE(Modulo().choose("poly", {"*x+yz+*xy*xz", "+xax"}));
  EXPECT_TRUE(Modulo().choose("kbo", kAbelianGroups));
}

TEST(AcOrders, AreRefusedWithTheReason) {
  const auto refusal = [](std::string_view text, Modulo modulo = Modulo()) -> std::string {
    try {
      modulo.choose(text);
    } catch (const BadOrder& error) {
      return error.what();
    }
    return "accepted";
  };
  using testing::HasSubstr;
  EXPECT_THAT(refusal("apo((*), f, (+))"), HasSubstr("`f` follows one"));
  EXPECT_THAT(refusal("rpo((+) lr)"), HasSubstr("multiset"));
  EXPECT_THAT(refusal("poly((+)(x, y) = x*y + 1)"), HasSubstr("associative and commutative"));
  EXPECT_THAT(refusal("poly((*)(x, y) = 2*x + y)", Modulo(Theory::Commutative)), HasSubstr("must be commutative"));
  EXPECT_EQ(refusal("poly((*)(x, y) = x*y + 1)", Modulo(Theory::Commutative)), "accepted");
  Modulo three;
  three.liked.letters.push_back({.arity = 2, .rank = 99, .theory = kAc});
  EXPECT_THAT(refusal("apo", std::move(three)), HasSubstr("at most two"));
}

/// Mostly nests, since they are where these orders can go wrong.
std::string random_nest(std::mt19937& random, int depth, std::uint32_t variables) {
  if (depth == 0 || random() % 4 == 0) return random_term(random, random() % 4 == 0 ? 1 : 0, variables);
  const char head = "+++**fg"[random() % 7];
  const std::string first = head + random_nest(random, depth - 1, variables);
  return head == 'f' || head == 'g' ? first : first + random_nest(random, depth - 1, variables);
}

void expect_laws_modulo(Modulo& greater, std::mt19937& random) {
  const auto term = [&](std::uint32_t variables) { return random_nest(random, 2, variables); };
  std::string s = term(2);
  std::string t = term(2);
  if (greater(t, s)) std::swap(s, t);
  const std::string u = term(2);
  std::array images{term(0), term(0)};
  if (greater.outranks(images[0], images[1])) std::swap(images[0], images[1]);
  SCOPED_TRACE(s + " " + t + " " + u + " " + images[0] + " " + images[1]);
  const std::string ground_s = substituted(s, images);
  const std::string ground_t = substituted(t, images);
  const std::string ground_u = substituted(u, images);
  const bool is_greater = greater(ground_s, ground_t);

  ASSERT_FALSE(greater(s, greater.canonical(s)) || greater(greater.canonical(s), s));
  ASSERT_TRUE(greater("f" + s, s) && greater("+" + t + s, s) && greater("*" + ground_t + ground_s, ground_s));
  ASSERT_EQ(is_greater + greater(ground_t, ground_s), greater.canonical(ground_s) != greater.canonical(ground_t));
  ASSERT_EQ(greater(greater.canonical(ground_s), ground_t), is_greater);
  ASSERT_TRUE(is_greater || !greater(s, t));
  constexpr std::array<std::uint8_t, 2> kAscending{1, 2};
  ASSERT_TRUE(is_greater || !greater.outranks(images[1], images[0]) || !greater(s, t, Ranking(kAscending)));
  if (!is_greater) return;
  for (const std::string& context : {"+" + ground_u, "*" + ground_u, "+" + images[0] + "f", "*" + images[0] + "+a"})
    ASSERT_TRUE(greater(context + ground_s, context + ground_t)) << context;
  ASSERT_TRUE(greater(ground_s, ground_u) || !greater(ground_t, ground_u));
}

TEST(AcOrders, ObeyTheLawsOfAReductionOrderModuloTheTheories) {
  std::mt19937 random(7);
  for (const char* family : {"rpo", "kbo", "apo", "poly((*)(x, y) = x*y + x + y)", "poly"}) {
    for (int round = 0; round < 40; ++round) {
      Modulo greater(round % 4 == 0 ? Theory::Commutative : kAc);
      for (Traits& letter : greater.liked.letters) {
        letter.rank = static_cast<std::int64_t>(random() % 100);
        letter.status = static_cast<Status>(random() % 3);
        letter.weight = random() % 3;
      }
      greater.choose(family);
      for (int i = 0; i < 50; ++i) ASSERT_NO_FATAL_FAILURE(expect_laws_modulo(greater, random)) << family << round;
    }
  }
}

}  // namespace
}  // namespace valley::order
