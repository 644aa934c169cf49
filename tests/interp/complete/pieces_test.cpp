// The flat-term machinery, against the plain matching and unification of shared terms.
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "interp/complete/derivations.hpp"
#include "interp/complete/discrimination_tree.hpp"
#include "interp/complete/fingerprint_index.hpp"
#include "interp/complete/ground_joinability.hpp"
#include "interp/complete/passive.hpp"
#include "interp/complete/subsumption.hpp"
#include "interp/complete/unifier.hpp"
#include "lang/term/substitution.hpp"
#include "tests/interp/order/terms.hpp"

namespace valley::prover {
namespace {

using order::polish;
using order::random_term;
using order::text_of;

Term shared(Flat term, TermStore& terms, std::uint32_t shift = 0) {
  if (term.is_variable()) return terms.variable(term.variable() + shift);
  std::vector<Term> arguments;
  for (const Flat argument : term.arguments()) arguments.push_back(shared(argument, terms, shift));
  return terms.apply(SymbolId{static_cast<std::uint32_t>(term.head())}, arguments);
}

bool generalises(Term pattern, Term subject) {
  Substitution matcher;
  return match(pattern, subject, matcher);
}

Clause clause(std::string_view text, std::uint32_t conditions = 0) {
  return {.cells = polish(text), .conditions = conditions};
}

TEST(Unifier, IsMostGeneral) {
  std::mt19937 random(1);
  order::Meter meter;
  Unifier unifier(meter);
  TermStore terms;
  int unified = 0;
  for (int i = 0; i < 20'000; ++i) {
    const Cells a = polish("*" + random_term(random, 1, 3) + random_term(random, 2, 3));
    const Cells b = polish("*" + random_term(random, 2, 3) + random_term(random, 1, 3));
    const std::uint32_t bank = i % 2;
    Substitution reference;
    const bool unifies = unify(shared(Flat(a), terms), shared(Flat(b), terms, 3 * bank), reference);
    ASSERT_EQ(unifier.unify({Flat(a), 0}, {Flat(b), bank}), unifies) << text_of(a) << " " << text_of(b);
    if (!unifies) continue;
    ++unified;
    Cells both;
    unifier.write({Flat(a), 0}, both);
    unifier.write({Flat(b), bank}, both);
    const Term ours = shared(Flat(both), terms);
    const Term theirs = reference.resolve(terms, shared(Flat(a), terms));
    ASSERT_EQ(ours, shared(Flat(both).next(), terms));
    ASSERT_TRUE(generalises(ours, theirs) && generalises(theirs, ours));
  }
  EXPECT_GT(unified, 1000);
}

TEST(DiscriminationTree, FindsJustThePatternsThatMatch) {
  std::mt19937 random(2);
  order::Meter meter;
  TermStore terms;
  DiscriminationTree tree;
  std::map<std::uint32_t, Cells> patterns;
  for (std::uint32_t i = 0; i < 1500; ++i) {
    renumber(patterns[i] = polish(random_term(random, 2, 2)));
    tree.insert(Flat(patterns[i]), i);
    if (const auto old = patterns.find(random() % (i + 1)); old != patterns.end()) {
      tree.erase(Flat(old->second), old->first);
      patterns.erase(old);
    }
    if (i % 5 != 0) continue;
    const Cells subject = polish(random_term(random, 3, 2));
    std::set<std::uint32_t> expected;
    for (const auto& [number, pattern] : patterns) {
      if (generalises(shared(Flat(pattern), terms), shared(Flat(subject), terms))) expected.insert(number);
    }
    std::set<std::uint32_t> found;
    std::array<Flat, 2> images{};
    tree.find(Flat(subject), images.data(), meter, [&](std::uint32_t number) { return !found.insert(number).second; });
    ASSERT_EQ(found, expected);
  }
}

TEST(FingerprintIndex, MissesNothing) {
  std::mt19937 random(3);
  order::Meter meter;
  TermStore terms;
  FingerprintIndex index(meter);
  std::vector<Term> stored;
  for (FactId i = 0; i < 300; ++i) {
    const Cells term = polish(random_term(random, 4, 3));
    index.insert(Flat(term), {i});
    stored.push_back(shared(Flat(term), terms, 3));
  }
  for (int round = 0; round < 200; ++round) {
    const Cells query = polish(random_term(random, 3, 3));
    const std::vector<Place> unifiable = index.maybe_unifiable(Flat(query));
    const std::vector<Place> instances = index.maybe_instances(Flat(query));
    for (FactId i = 0; i < stored.size(); ++i) {
      Substitution unifier;
      const Term term = shared(Flat(query), terms);
      ASSERT_TRUE(!unify(term, stored[i], unifier) || std::ranges::count(unifiable, i, &Place::fact) == 1);
      ASSERT_TRUE(!generalises(term, stored[i]) || std::ranges::count(instances, i, &Place::fact) == 1);
    }
  }
}

TEST(Clause, ReplacesWithinAnySide) {
  Clause changed = clause("fxa*gxyb", 1);
  replace(changed.cells, 5, Flat(polish("+ab")));
  EXPECT_EQ(changed.cells, polish("fxa*g+abyb"));
  EXPECT_EQ(text_of(changed.around(5).right), "b");
}

TEST(Subsumer, LooksIntoContextsAndAmongConditions) {
  order::Meter meter;
  const Facts none;
  Subsumer subsumer(none, meter);
  EXPECT_TRUE(subsumer.subsumes(clause("*xy*yx"), clause("f*abf*ba")));
  EXPECT_FALSE(subsumer.subsumes(clause("*xy*yx"), clause("+*aba+*bab")));
  EXPECT_TRUE(subsumer.subsumes(clause("fxxgxa", 1), clause("bfbfaaagb", 2)));
  EXPECT_FALSE(subsumer.subsumes(clause("fxxgxa", 1), clause("fbbgaa", 1)));
  EXPECT_FALSE(subsumer.subsumes(clause("fxxgxa", 1), clause("fbb")));
}

TEST(GroundJoinability, NeedsTheThirdLawOfAssociativityAndCommutativity) {
  order::Parameters parameters{.family = order::Family::Kbo};
  for (const std::uint32_t arity : order::kArities) parameters.extend(arity);
  order::Meter meter;
  const auto order = make_order(parameters, meter);
  const auto owner = make_rewriter(*order, std::vector(order::kArities.size(), kAnySort), {}, meter);
  Rewriter& rewriter = *owner;
  rewriter.add(0, clause("**xyz*x*yz"), true);
  rewriter.add(1, clause("*xy*yx"), false);
  const Clause reversal = clause("*x*y*zu*u*z*yx");
  EXPECT_FALSE(is_ground_joinable(reversal.conclusion(), rewriter));
  rewriter.add(2, clause("*x*yz*y*xz"), false);
  EXPECT_TRUE(is_ground_joinable(reversal.conclusion(), rewriter));
  EXPECT_FALSE(is_ground_joinable(clause("*x*xy*x*yy").conclusion(), rewriter));
}

TEST(Passive, GivesTheOldestOfTheLightestAndForgetsTheHeaviest) {
  Passive passive;
  FactId next = 0;
  for (const std::uint32_t weight : {5, 3, 9, 3}) passive.push(weight, Overlap{.into = {next++}});
  passive.trim(3);
  for (const FactId expected : {1, 3, 0}) EXPECT_EQ(passive.pop().into.fact, expected);
  EXPECT_EQ(passive.size(), 0U);
}

}  // namespace
}  // namespace valley::prover
