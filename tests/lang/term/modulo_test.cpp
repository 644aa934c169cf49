// The oracle knows nothing of canonical forms: it closes a term under the axioms, one application at a time.
#include "lang/term/modulo.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>
#include <set>
#include <unordered_set>

#include "lang/term/match_modulo.hpp"
#include "lang/term/unify_modulo.hpp"

namespace valley {
namespace {

struct InOrder {
  bool operator()(Term a, Term b) const { return std::is_lt(compare(a, b)); }
};
using TermSet = std::set<Term, InOrder>;

class ModuloAxioms : public testing::Test {
 protected:
  static constexpr SymbolId kA{100}, kB{101}, kG{102}, kF{103}, kPlus{104}, kTimes{105}, kPair{106}, kRow{107};
  static constexpr std::uint32_t kVariables = 3;

  static Theories theories() {
    Theories all;
    all.set(kPlus, Theory::AssociativeCommutative);
    all.set(kTimes, Theory::AssociativeCommutative);
    all.set(kPair, Theory::Commutative);
    return all;
  }

  Term variable(std::uint32_t number) { return store.variable(number); }
  Term sum(std::initializer_list<Term> summands) { return modulo.apply(kPlus, summands); }

  /// Nested, with this many leaves.
  Term draw(int leaves, bool ground) {
    if (random() % 8 == 0) return store.apply(kG, {draw(leaves, ground)});
    if (leaves == 1) return ground || random() % 3 == 0 ? (random() % 2 == 0 ? a : b) : variable(random() % kVariables);
    const SymbolId head = std::array{kPlus, kPlus, kPlus, kPlus, kPlus, kTimes, kPair, kF}[random() % 8];
    const int on_the_left = 1 + static_cast<int>(random() % (leaves - 1));
    const Term left = draw(on_the_left, ground);
    return store.apply(head, {left, draw(leaves - on_the_left, ground)});
  }

  std::vector<Term> neighbours(Term term) {
    std::vector<Term> found;
    if (term.arity() == 0) return found;
    const SymbolId head = term.symbol();
    if (head == kPlus || head == kTimes || head == kPair) found.push_back(store.apply(head, {term[1], term[0]}));
    if ((head == kPlus || head == kTimes) && term[0].is(head)) {
      found.push_back(store.apply(head, {term[0][0], store.apply(head, {term[0][1], term[1]})}));
    }
    for (std::size_t i = 0; i < term.arity(); ++i) {
      std::vector<Term> arguments(term.arguments().begin(), term.arguments().end());
      for (const Term changed : neighbours(term[i])) {
        arguments[i] = changed;
        found.push_back(store.apply(head, arguments));
      }
    }
    return found;
  }

  std::vector<Term> class_of(Term term) {
    std::vector<Term> members{term};
    std::unordered_set<Term> seen{term};
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (const Term other : neighbours(members[next])) {
        if (seen.insert(other).second) members.push_back(other);
      }
    }
    return members;
  }

  /// The images of the variables, and what is left over, as one canonical term.
  Term row_of(const Substitution& substitution, Term rest = {}) {
    std::vector<Term> images;
    for (std::uint32_t i = 0; i < kVariables; ++i) images.push_back(substitution[i] ? substitution[i] : variable(i));
    if (rest) images.push_back(rest);
    return modulo.canonical(store.apply(kRow, images));
  }

  /// A subject that the pattern matches more often than a random one.
  Term subject_for(Term pattern) {
    if (random() % 3 == 0) return draw(2 + static_cast<int>(random() % 4), true);
    return map_variables(store, pattern, [&](Term) { return draw(random() % 3 == 0 ? 2 : 1, true); });
  }

  bool is_instance(Term general, Term special) {
    Substitution matcher;
    return match(modulo, general, special, matcher);
  }

  std::size_t count_unifiers(Term left, Term right) { return unify(modulo, left, right, 8).size(); }

  TermStore store;
  Modulo modulo{theories(), store};
  std::mt19937 random{7};
  Term a = store.apply(kA), b = store.apply(kB);
  Term x = variable(0), y = variable(1), z = variable(2), u = variable(3), v = variable(4), w = variable(5);
};

TEST_F(ModuloAxioms, TermsAreEqualJustWhenTheirCanonicalFormsAre) {
  for (int round = 0; round < 300; ++round) {
    const Term term = draw(4, true);
    const std::vector<Term> members = class_of(term);
    for (const Term member : members) ASSERT_EQ(modulo.canonical(member), modulo.canonical(term));
    ASSERT_EQ(std::ranges::count(members, modulo.nested(modulo.canonical(term))), 1);
    for (int other = 0; other < 20; ++other) {
      const Term drawn = draw(4, true);
      ASSERT_EQ(modulo.canonical(drawn) == modulo.canonical(term), std::ranges::count(members, drawn) == 1);
    }
  }
}

TEST_F(ModuloAxioms, OrdersIntegersByValue) {
  const std::vector<Term> rising{store.integer(-7), store.integer(-2), store.integer(0), store.integer(3), a, x};
  EXPECT_TRUE(std::ranges::is_sorted(rising, InOrder()));
}

TEST_F(ModuloAxioms, FindsEachMatchOfBruteForceOnce) {
  std::size_t total = 0;
  for (int round = 0; round < 1500; ++round) {
    const Term pattern = draw(2 + round % 3, false);
    const Term subject = subject_for(pattern);
    if (subject.size() > 10) continue;
    TermSet expected;
    for (const Term member : class_of(subject)) {
      if (Substitution matcher; match(pattern, member, matcher)) expected.insert(row_of(matcher));
    }
    TermSet found;
    Substitution matcher;
    each_match(modulo, modulo.canonical(pattern), modulo.canonical(subject), matcher, [&] {
      EXPECT_TRUE(found.insert(row_of(matcher)).second);
      return false;
    });
    ASSERT_TRUE(found == expected) << round;
    ASSERT_EQ(row_of(matcher), row_of({}));
    total += found.size();
  }
  EXPECT_GT(total, 1000U);
}

TEST_F(ModuloAxioms, FindsEachMatchWithExtensionOfBruteForce) {
  std::size_t total = 0;
  for (int round = 0; round < 600; ++round) {
    const Term first = draw(1, false);
    const Term pattern = store.apply(kPlus, {first, draw(1 + round % 2, false)});
    const Term instance = subject_for(pattern);
    const Term subject = store.apply(kPlus, {instance, draw(1, true)});
    if (subject.size() > 10) continue;
    TermSet expected;
    for (const Term member : class_of(subject)) {
      if (Substitution matcher; match(pattern, member, matcher)) expected.insert(row_of(matcher));
      if (Substitution matcher; match(pattern, member[0], matcher)) expected.insert(row_of(matcher, member[1]));
    }
    TermSet found;
    Substitution matcher;
    each_extended_match(modulo, modulo.canonical(pattern), modulo.canonical(subject), matcher, [&](Term rest) {
      EXPECT_TRUE(found.insert(row_of(matcher, rest)).second);
      return false;
    });
    ASSERT_TRUE(found == expected) << round;
    total += found.size();
  }
  EXPECT_GT(total, 1000U);
}

TEST_F(ModuloAxioms, UnifiersAreSoundCompleteAndMinimal) {
  const std::vector<Term> values{a,
                                 b,
                                 store.apply(kG, {a}),
                                 sum({a, a}),
                                 sum({a, b}),
                                 sum({a, a, b}),
                                 modulo.apply(kTimes, {a, b}),
                                 modulo.apply(kPair, {a, b})};
  std::size_t solutions = 0;
  for (int round = 0; round < 1200; ++round) {
    const Term left = modulo.canonical(draw(2 + round % 3, false));
    const Term right = modulo.canonical(draw(2 + round / 3 % 3, false));
    std::vector<Term> rows;
    for (const auto& [unifier, unused] : unify(modulo, left, right, kVariables)) {
      ASSERT_EQ(modulo.instance(left, unifier), modulo.instance(right, unifier)) << round;
      const Term row = row_of(unifier);
      for (const Term other : rows) ASSERT_FALSE(is_instance(other, row) || is_instance(row, other)) << round;
      for (const Term open : variables_of(row)) ASSERT_LT(open.variable(), unused);
      rows.push_back(row);
    }
    if (!left.is(right.symbol())) continue;
    for (std::size_t code = 0; code < 512; ++code) {
      const Substitution ground(std::array{values[code % 8], values[code / 8 % 8], values[code / 64]});
      if (modulo.instance(left, ground) != modulo.instance(right, ground)) continue;
      ++solutions;
      ASSERT_TRUE(std::ranges::any_of(rows, [&](Term row) { return is_instance(row, row_of(ground)); })) << round;
    }
  }
  EXPECT_GT(solutions, 1000U);
}

TEST_F(ModuloAxioms, CountsTheUnifiersOfSumsOfVariables) {
  // One for each matrix of zeros and ones that has no empty row or column.
  EXPECT_EQ(count_unifiers(sum({x, y}), sum({u, v})), 7U);
  EXPECT_EQ(count_unifiers(sum({x, y, z}), sum({u, v})), 25U);
  EXPECT_EQ(count_unifiers(sum({x, y, z}), sum({u, v, w})), 265U);
  EXPECT_EQ(count_unifiers(sum({x, x}), sum({a, b})), 0U);
  EXPECT_EQ(count_unifiers(sum({x, a}), sum({y, b})), 2U);
  EXPECT_EQ(count_unifiers(x, sum({x, y})), 0U);
}

TEST_F(ModuloAxioms, GivesTheFirstOfVeryManyUnifiersAtOnce) {
  std::vector<Term> numbers;
  for (int i = 0; i < 60; ++i) numbers.push_back(store.integer(i));
  const Term all = modulo.apply(kPlus, numbers);
  Unifiers unifiers(modulo, sum({x, y}), all, 2);
  const std::vector<ModuloUnifier> first = unifiers.next_minimal(5);
  ASSERT_EQ(first.size(), 5U);
  EXPECT_EQ(modulo.instance(sum({x, y}), first[4].substitution), all);
  EXPECT_FALSE(unifiers.is_exhausted());
}

TEST_F(ModuloAxioms, ThePollEndsALongSearch) {
  std::vector<Term> numbers;
  for (int i = 0; i < 60; ++i) numbers.push_back(store.integer(i));
  const Modulo polled(theories(), store, [] { throw std::runtime_error("enough"); });
  Substitution matcher;
  EXPECT_THROW(each_match(polled, sum({x, y}), modulo.apply(kPlus, numbers), matcher, [] { return false; }),
               std::runtime_error);
}

}  // namespace
}  // namespace valley
