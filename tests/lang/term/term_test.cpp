#include "lang/term/term.hpp"

#include <gtest/gtest.h>

#include <random>

#include "lang/term/deep_stack.hpp"
#include "lang/term/integer.hpp"
#include "lang/term/signature.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

class Terms : public testing::Test {
 protected:
  static constexpr SymbolId kA{100}, kB{101}, kG{102}, kF{103};

  Term g(Term argument) { return store.apply(kG, {argument}); }
  Term f(Term left, Term right) { return store.apply(kF, {left, right}); }

  Term random_term(std::mt19937& random, int depth) {
    switch (random() % (depth == 0 ? 4 : 8)) {
      case 0: return a;
      case 1: return b;
      case 2: return x;
      case 3: return y;
      case 4: return g(random_term(random, depth - 1));
      default: {
        const Term left = random_term(random, depth - 1);
        return f(left, random_term(random, depth - 1));
      }
    }
  }

  TermStore store;
  Term a = store.apply(kA), b = store.apply(kB), x = store.variable(0), y = store.variable(1);
};

TEST_F(Terms, EqualTermsAreOneNode) {
  EXPECT_EQ(f(a, g(x)), f(a, g(x)));
  EXPECT_NE(f(a, b), f(b, a));
  EXPECT_NE(store.integer(97), store.character('a'));
  EXPECT_NE(store.variable(index_of(kA)), a);
}

TEST_F(Terms, KnowTheirSizeAndWhetherTheyAreGround) {
  EXPECT_EQ(f(a, g(x)).size(), 4U);
  EXPECT_FALSE(f(a, g(x)).is_ground());
  Term doubled = a;
  for (int i = 0; i < 100; ++i) doubled = f(doubled, doubled);
  EXPECT_TRUE(doubled.is_ground());
  EXPECT_EQ(doubled.size(), UINT32_MAX);
}

TEST_F(Terms, AnExtensionFindsTheTermsOfItsBaseAndLeavesItAlone) {
  const Term old = f(a, b);
  const std::size_t bytes = store.bytes();
  TermStore extension(&store);
  EXPECT_EQ(extension.apply(kF, {a, b}), old);
  EXPECT_EQ(extension.apply(kG, {old}), extension.apply(kG, {old}));
  EXPECT_EQ(store.bytes(), bytes);
}

TEST_F(Terms, IntegersOfEverySizeKeepTheirValue) {
  for (const char* digits :
       {"0", "-1", "9223372036854775807", "-9223372036854775808", "-340282366920938463463374607431768211457"}) {
    EXPECT_EQ(integer_value(integer_term(store, mpz_class(digits))).get_str(), digits);
  }
  EXPECT_EQ(store.integer(INT64_MIN), integer_term(store, mpz_class("-9223372036854775808")));
  EXPECT_EQ(store.integer(0), integer_term(store, 0));
}

TEST_F(Terms, AMatcherAppliesOnceAndAUnifierThroughout) {
  Substitution substitution;
  substitution.bind(0, g(y));
  substitution.bind(1, a);
  EXPECT_EQ(substitution.apply(store, f(x, y)), f(g(y), a));
  EXPECT_EQ(substitution.resolve(store, f(x, y)), f(g(a), a));
}

TEST_F(Terms, VariablesAreListedFromTheLeftAndCanBeShifted) {
  EXPECT_EQ(variables_of(f(g(y), f(x, y))), (std::vector{y, x}));
  EXPECT_EQ(shift_variables(store, f(x, a), 1), f(y, a));
}

TEST_F(Terms, MatchingRespectsRepeatedVariables) {
  Substitution same;
  Substitution different;
  EXPECT_TRUE(match(f(x, x), f(g(y), g(y)), same));
  EXPECT_EQ(same[0], g(y));
  EXPECT_FALSE(match(f(x, x), f(a, b), different));
}

TEST_F(Terms, UnificationHasTheOccursCheck) {
  Substitution unifier;
  EXPECT_FALSE(unify(f(x, y), f(y, g(x)), unifier));
}

TEST_F(Terms, EveryUnifierThatBruteForceFindsIsAnInstanceOfTheOneComputed) {
  std::mt19937 random(1);
  const std::vector values{a, b, g(a), g(b), f(a, a), f(a, b), f(b, a), g(g(a))};
  int unified = 0;
  for (int round = 0; round < 3000; ++round) {
    const Term left = random_term(random, 2);
    const Term right = random_term(random, 2);
    Substitution unifier;
    const bool found = unify(left, right, unifier);
    unified += found ? 1 : 0;
    ASSERT_TRUE(!found || unifier.resolve(store, left) == unifier.resolve(store, right));
    for (std::size_t i = 0; i < values.size() * values.size(); ++i) {
      const Substitution guess(std::vector{values[i / values.size()], values[i % values.size()]});
      if (guess.apply(store, left) != guess.apply(store, right)) continue;
      Substitution rest;
      ASSERT_TRUE(found && match(unifier.resolve(store, f(x, y)), guess.apply(store, f(x, y)), rest));
    }
  }
  EXPECT_GT(unified, 300);
}

TEST_F(Terms, ADeepTermNeedsTheDeepStackAndCrashesNowhere) {
  Term open = x;
  Term closed = a;
  for (int i = 0; i < 500'000; ++i) {
    open = g(open);
    closed = g(closed);
  }
  Substitution matcher;
  ASSERT_TRUE(match(open, closed, matcher));
  on_deep_stack([&] { EXPECT_EQ(matcher.apply(store, open), closed); });
}

TEST_F(Terms, AreAskedAboutTheirParts) {
  const Term term = f(g(y), f(a, g(y)));
  EXPECT_TRUE(has_subterm(term, term) && has_subterm(term, g(y)) && has_subterm(term, a));
  EXPECT_FALSE(has_subterm(term, x) || has_subterm(term, [](Term part) { return part.is(kB); }));
  EXPECT_EQ(occurrences_in(term, g(y)), 2);
  EXPECT_EQ(heads_in(term), (std::vector{kF, kG, kF, kA}));
  EXPECT_FALSE(is_linear(term));
  EXPECT_TRUE(is_linear(f(f(a, a), f(x, y))));
  EXPECT_EQ(variable_bound(term), 2);
  EXPECT_EQ(map_arguments(store, f(x, a), [&](Term part) { return g(part); }), f(g(x), g(a)));
}

TEST_F(Terms, SharedPartsAreWalkedOnce) {
  std::vector<Term> doubled{f(y, store.integer(-7))};
  while (doubled.size() < 100) doubled.push_back(f(doubled.back(), doubled.back()));
  const Term huge = doubled.back();
  EXPECT_TRUE(has_subterm(huge, doubled[50]));
  EXPECT_FALSE(has_subterm(huge, x) || is_linear(huge));
  EXPECT_EQ(occurrences_in(doubled[20], y), 1U << 20U);
  EXPECT_EQ(occurrences_in(huge, y), UINT32_MAX);
  EXPECT_EQ(variable_bound(huge), 2);
  TermStore other;
  const Term copy = copy_into(other, huge);
  EXPECT_NE(copy, huge);
  EXPECT_EQ(copy_into(store, copy), huge);
}

TEST(DeepStack, PassesOnWhatIsThrown) {
  EXPECT_THROW(on_deep_stack([] { throw TooDeep(); }), TooDeep);
}

TEST(Signature, TellsUnaryNumbersByTheirShape) {
  TermStore store;
  Signature signature(store);
  const SymbolId type = signature.add({.name = "N", .kind = SymbolKind::DataType});
  const Term n = store.apply(type);
  const SymbolId next =
      signature.add({.name = "next", .kind = SymbolKind::Constructor, .arity = 1, .parameters = {n}, .result = n});
  const SymbolId first = signature.add({.name = "first", .kind = SymbolKind::Constructor, .result = n});
  signature[type].constructors = {next, first};
  ASSERT_TRUE(signature.peano(next));
  EXPECT_EQ(signature.peano(next)->zero, first);
  EXPECT_FALSE(signature.peano(builtin::kNil));
  EXPECT_FALSE(signature.peano(builtin::kTrue));
}

}  // namespace
}  // namespace valley
