// Positions, the discrimination tree, critical pairs, the rules of narrowing, and the warnings built on them.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>
#include <set>

#include "interp/rewrite/critical_pair.hpp"
#include "interp/rewrite/discrimination_tree.hpp"
#include "interp/rewrite/narrowing.hpp"
#include "interp/rewrite/overlap_warnings.hpp"
#include "lang/program/show.hpp"
#include "tests/interp/rewrite/script.hpp"

namespace valley::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Position, LeadsToASubtermThatCanBeReplaced) {
  const Loaded loaded = load_text("eval (1, [x, 3])");
  Program& program = *loaded.program;
  const Term term = program.statements.front().left;
  EXPECT_EQ(show(program, subterm_at(term, {1, 1})), "[3]");
  EXPECT_EQ(show(program, replace_at(program.terms, term, {1, 0}, term[0])), "(1, [1, 3])");

  Lines positions;
  visit_positions(term, [&](Term, const Position& position) {
    positions.push_back(show_position(position));
    return position.size() < 2;
  });
  EXPECT_THAT(positions, ElementsAre("root", "1", "2", "2.2"));
  EXPECT_EQ(show_position(Position(1000, 1)), "2.2.2.2.2.2.2.2...2.2.2.2.2.2.2.2");
}

/// Each variable occurs once, so that the tree is exact.
Term linear_term(TermStore& terms, std::mt19937& random, int depth, std::uint32_t& variables) {
  const auto part = [&] { return linear_term(terms, random, depth - 1, variables); };
  switch (random() % (depth == 0 ? 3 : 7)) {
    case 0: return terms.variable(variables++);
    case 1: return terms.integer(static_cast<std::int64_t>(random() % 2));
    case 2: return terms.apply(SymbolId{0});
    case 3: return terms.apply(SymbolId{1}, {part()});
    default: return terms.apply(SymbolId{2}, {part(), part()});
  }
}

TEST(DiscriminationTree, OffersJustTheLinearTermsThatUnify) {
  TermStore terms;
  std::mt19937 random(1);
  std::uint32_t variables = 0;
  DiscriminationTree tree;
  std::vector<Term> indexed;
  while (indexed.size() < 200) {
    const Term query = linear_term(terms, random, 3, variables);
    std::set<std::uint32_t> expected;
    for (std::uint32_t i = 0; i < indexed.size(); ++i) {
      if (Substitution unifier; unify(indexed[i], query, unifier)) expected.insert(i);
    }
    std::set<std::uint32_t> offered;
    std::size_t effort = 100'000;
    EXPECT_TRUE(tree.visit_unifiable(query, effort, [&](std::uint32_t i) { return offered.insert(i).second; }));
    EXPECT_EQ(offered, expected);
    tree.insert(query, indexed.size());
    indexed.push_back(query);
  }
  std::size_t effort = 5;
  EXPECT_FALSE(tree.visit_unifiable(terms.variable(0), effort, [](std::uint32_t) { return true; }));
}

const std::string kTwoRules =
    "sort G\nop e :: G\nop i :: G -> G\nop (*) :: G, G -> G\n"
    "(x * y) * z -> x * (y * z)\ni(x) * x -> e\n";

const Rule& rule_from_end(const Program& program, std::size_t count) { return *(program.rules().end() - count); }

TEST(CriticalPair, OverlapsBelowTheRoot) {
  const Loaded loaded = load_text(kTwoRules);
  Program& program = *loaded.program;
  const auto pair = superpose(program.terms, rule_from_end(program, 2), {0}, rule_from_end(program, 1));
  ASSERT_TRUE(pair);
  const auto text = [&](Term term) { return show(program, term, rule_from_end(program, 2).variables); };
  EXPECT_EQ(text(pair->peak), "i(y) * y * z");
  EXPECT_EQ(text(pair->outer), "i(y) * (y * z)");
  EXPECT_EQ(text(pair->inner), "e * z");
  EXPECT_FALSE(superpose(program.terms, rule_from_end(program, 2), {}, rule_from_end(program, 1)));
}

TEST(Narrowing, NarrowsAndReflects) {
  const Loaded loaded = load_text(kTwoRules + "solve v =? u * e");
  Program& program = *loaded.program;
  const Statement& statement = program.statements.front();
  const auto narrowed = narrow(program.terms, statement.conditions.front(), {1}, rule_from_end(program, 1), 2);
  ASSERT_TRUE(narrowed);
  EXPECT_EQ(show(program, narrowed->unifier.resolve(program.terms, program.terms.variable(1))), "i(e)");
  EXPECT_EQ(show_goal(program, narrowed->goals.back(), statement.variables), "v =? e");
  const auto reflected = reflect(narrowed->goals.back());
  ASSERT_TRUE(reflected);
  EXPECT_EQ(show(program, reflected->unifier[0]), "e");
}

Lines warnings(const std::string& text) {
  const Loaded loaded = load_text(text);
  Lines rendered;
  for (const Diagnostic& warning : overlap_warnings(*loaded.program))
    rendered.push_back(render(warning, loaded.sources));
  return rendered;
}

TEST(OverlapWarnings, ShowTheTermBothResultsAndTheMend) {
  EXPECT_THAT(warnings("fact(0) -> 1\nfact(n) -> n * fact(n - 1)"),
              ElementsAre(AllOf(HasSubstr("test.vly:2:1: warning"), HasSubstr("`fact(0)`"), HasSubstr("gives `1`"),
                                HasSubstr("gives `0 * fact(0 - 1)`"), HasSubstr("`otherwise`"))));
}

TEST(OverlapWarnings, CoverNestedOverlapsAndConditionsThatSurelyHold) {
  EXPECT_THAT(warnings("g(0) -> 1\nf(g(x)) -> x"), ElementsAre(HasSubstr("`f(g(0))`")));
  EXPECT_THAT(warnings("f(0) -> 1\nf(n) -> 2 if n >= 0"), ElementsAre(HasSubstr("`f(0)`")));
  EXPECT_THAT(warnings("f(0, y) -> 1 otherwise\nf(x, 0) -> 2 otherwise"), ElementsAre(HasSubstr("`f(0, 0)`")));
  EXPECT_THAT(warnings("f(n) -> 1 if n > 17\nf(n) -> 2"),
              ElementsAre(AllOf(HasSubstr("`f(18)`"), HasSubstr("otherwise"))));
}

TEST(OverlapWarnings, AreSilentWhereAllIsWell) {
  EXPECT_THAT(warnings("f(0) -> 1\nf(n) -> 2 otherwise"), IsEmpty());
  EXPECT_THAT(warnings("f(0) -> 1\nf(n) -> 2 if n > 0"), IsEmpty());
  EXPECT_THAT(warnings("f(n) -> n if n >= 0\nf(n) -> abs(n)"), IsEmpty());
  EXPECT_THAT(warnings("f(0) -> 0\nf(n) -> n * n"), IsEmpty());
  EXPECT_THAT(warnings("f(0) -> 0 ? 1\nf(n) -> 1 ? n"), IsEmpty());
  EXPECT_THAT(warnings("p(1, x) -> true\np(x, y) -> true if p(y, z)"), IsEmpty());
  EXPECT_THAT(warnings("f(x, x) -> 1\nf(x, 1 : x) -> 2"), IsEmpty());
}

TEST(OverlapWarnings, PassOverAPairOfExponentialSize) {
  std::string twice;
  std::string plain;
  std::string doubled;
  for (int i = 1; i <= 40; ++i) {
    twice += fmt::format("x{}, ", i);
    plain += fmt::format("y{}, ", i);
    doubled += fmt::format("n(y{0}, y{0}), ", i - 1);
  }
  EXPECT_THAT(warnings(fmt::format("data T = l | n(T, T)\nf({0}{0}l) -> x40\nf({1}{2}l) -> l", twice, plain, doubled)),
              IsEmpty());
}

TEST(OverlapWarnings, StayFewAmongManyRules) {
  std::string facts;
  std::string clauses;
  for (int i = 0; i < 20'000; ++i) {
    facts += fmt::format("f({}) -> {}\n", i, i + 1);
    clauses += fmt::format("p(x) -> {} if x == {}\n", i, i);
  }
  EXPECT_THAT(warnings(facts + clauses + "f(n) -> 0"), ElementsAre(HasSubstr("test.vly:40001:")));
  EXPECT_THAT(warnings("f(n) -> 0\n" + facts), testing::SizeIs(3));
}

}  // namespace
}  // namespace valley::test
