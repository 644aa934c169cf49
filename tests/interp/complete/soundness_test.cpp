// Random small theories, judged by finite models, by the other strategy, and by a naive rewriter.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>

#include "lang/term/substitution.hpp"
#include "tests/interp/complete/workbench.hpp"

namespace valley::prover {
namespace {

using Verdict = Judgement::Verdict;

class Writer {
 public:
  /// One call in `binary_odds` is to the binary symbol.
  explicit Writer(std::uint32_t seed, std::uint32_t binary_odds = 4) : random_(seed), binary_odds_(binary_odds) {}

  std::string theory(std::uint32_t most_conditions, std::uint32_t variables) {
    std::string text = "sort T\nop a, b :: T\nop f, g :: T -> T\nop m :: T, T -> T\n";
    for (std::size_t n = 2 + random_() % 3; n > 0; --n) text += clause(most_conditions, variables);
    return text;
  }

  /// The left side has a symbol, which gives the clause its type.
  std::string clause(std::uint32_t most_conditions, std::uint32_t variables) {
    std::string text = equation(variables);
    for (std::size_t i = 0, n = random_() % (most_conditions + 1); i < n; ++i)
      text += (i == 0 ? " if " : ", ") + equation(variables);
    return text + "\n";
  }

 private:
  std::string equation(std::uint32_t variables) {
    const std::string left = call(2, variables);
    return left + " = " + term(1, variables);
  }

  std::string term(int depth, std::uint32_t variables) {
    if (depth > 0 && random_() % 2 == 0) return call(depth, variables);
    return {"abxy"[random_() % (2 + variables)]};
  }

  std::string call(int depth, std::uint32_t variables) {
    const std::string first = term(depth - 1, variables);
    if (random_() % binary_odds_ == 0) return "m(" + first + ", " + term(depth - 1, variables) + ")";
    return (random_() % 2 == 0 ? "f(" : "g(") + first + ")";
  }

  std::mt19937 random_;
  std::uint32_t binary_odds_;
};

/// An algebra on {0, 1}. Its number gives the tables of a, b, f, g and m.
class Model {
 public:
  static constexpr std::uint32_t kCount = 1U << 10U;

  Model(const Program& program, std::uint32_t number) : program_(program), number_(number) {}

  template <typename Clause>
  bool satisfies(const Clause& clause) const {
    for (std::uint32_t values = 0; values < 1U << clause.variables.size(); ++values) {
      const auto holds = [&](const auto& sides) { return value(sides.left, values) == value(sides.right, values); };
      if (std::ranges::all_of(clause.conditions, holds) && !holds(clause)) return false;
    }
    return true;
  }

  bool satisfies_all(std::span<const Rule> clauses) const {
    return std::ranges::all_of(clauses, [&](const Rule& clause) { return satisfies(clause); });
  }

 private:
  std::uint32_t value(Term term, std::uint32_t values) const {
    if (term.is_variable()) return values >> term.variable() & 1U;
    std::uint32_t row = 0;
    for (const Term argument : term.arguments()) row = 2 * row + value(argument, values);
    const std::size_t table = std::string_view("abf g m").find(program_.signature[term.symbol()].name);
    return number_ >> (table + row) & 1U;
  }

  const Program& program_;
  std::uint32_t number_;
};

std::vector<Model> models_of(const Program& program) {
  std::vector<Model> models;
  for (std::uint32_t number = 0; number < Model::kCount; ++number) {
    if (const Model model(program, number); model.satisfies_all(program.equations)) models.push_back(model);
  }
  return models;
}

/// Innermost rewriting, with conditions joined, on shared terms.
Term normalise(Term term, std::span<const Rule> rules, TermStore& terms) {
  if (term.is_variable()) return term;
  std::vector<Term> arguments;
  for (const Term argument : term.arguments()) arguments.push_back(normalise(argument, rules, terms));
  term = terms.apply(term.symbol(), arguments);
  for (const Rule& rule : rules) {
    Substitution matcher;
    const auto normal = [&](Term part) { return normalise(matcher.apply(terms, part), rules, terms); };
    const auto joins = [&](const Condition& condition) { return normal(condition.left) == normal(condition.right); };
    if (match(rule.left, term, matcher) && std::ranges::all_of(rule.conditions, joins)) return normal(rule.right);
  }
  return term;
}

TEST(RandomHornTheories, GetNoProofThatAModelOrTheOtherStrategyRefutes) {
  std::map<Verdict, int> counts;
  for (std::uint32_t seed = 0; seed < 150; ++seed) {
    Writer writer(seed);
    std::string text = writer.theory(2, 2);
    text += "prove " + writer.clause(2, 2);
    SCOPED_TRACE(text);
    Workbench bench(text);
    const Judgement unit = bench.judgement(0, {.steps = 400, .strategy = Strategy::Unit});
    const Judgement decreasing = bench.judgement(0, {.steps = 400, .strategy = Strategy::Decreasing});
    for (const Judgement* judgement : {&unit, &decreasing}) {
      ++counts[judgement->verdict];
      // So the checker refused nothing.
      ASSERT_TRUE(judgement->verdict != Verdict::Unknown || judgement->limit);
    }
    if (unit.verdict != Verdict::Proved && decreasing.verdict != Verdict::Proved) continue;
    ASSERT_TRUE(unit.verdict != Verdict::Disproved && decreasing.verdict != Verdict::Disproved);
    for (const Model& model : models_of(*bench.program)) ASSERT_TRUE(model.satisfies(bench.program->statements[0]));
  }
  EXPECT_GT(counts[Verdict::Proved], 30);
  EXPECT_GT(counts[Verdict::Disproved], 30);
}

TEST(RandomHornTheories, CompleteToRulesThatHoldInEachModelAndDecideAsProveDoes) {
  int convergent = 0;
  for (std::uint32_t seed = 0; seed < 120; ++seed) {
    Writer writer(seed);
    // One in three is ground, and one in three has conditions.
    std::string text = writer.theory(seed % 3 == 0 ? 1 : 0, seed % 3 == 1 ? 0 : 2);
    for (int i = 0; i < 4; ++i) text += "prove " + writer.clause(0, 2);
    SCOPED_TRACE(text);
    Workbench bench(text);
    const Completion completion = bench.completion({.steps = 400});
    for (const Model& model : models_of(*bench.program)) {
      ASSERT_TRUE(model.satisfies_all(completion.rules) && model.satisfies_all(completion.equations) &&
                  model.satisfies_all(completion.clauses));
    }
    if (completion.verdict == Completion::Verdict::Unknown) continue;
    const bool has_rules_alone = completion.verdict == Completion::Verdict::Convergent;
    convergent += has_rules_alone ? 1 : 0;
    for (std::size_t i = 0; i < bench.program->statements.size(); ++i) {
      const Statement& claim = bench.program->statements[i];
      const Verdict verdict = bench.judgement(i, {.steps = 400}).verdict;
      Budget budget;
      const auto normal = [&](Term side) {
        if (has_rules_alone) return normalise(side, completion.rules, *bench.terms);
        return Normaliser(*completion.system, *bench.terms, budget).normal_form(side, claim.variables.size());
      };
      ASSERT_NE(verdict, normal(claim.left) == normal(claim.right) ? Verdict::Disproved : Verdict::Proved) << i;
    }
  }
  EXPECT_GT(convergent, 50);
}

/// One theory twice: with `m` declared commutative, and perhaps associative, and with those laws as equations.
class Twins {
 public:
  explicit Twins(std::uint32_t seed) : writer_(seed, 2), is_associative_(seed % 4 != 0) {
    text = writer_.theory(seed % 3 == 0 ? 1 : 0, seed % 5 == 0 ? 0 : 2);
    for (int i = 0; i < 3; ++i) text += "prove " + writer_.clause(i == 0 ? 1 : 0, 2);
  }

  Workbench declared() const {
    std::string copy = text;
    return Workbench(copy.insert(copy.find("T, T -> T") + 9, is_associative_ ? " with assoc, comm" : " with comm"));
  }

  Workbench spelt_out() const {
    return Workbench(text + "m(x, y) = m(y, x)\n" + (is_associative_ ? "m(m(x, y), z) = m(x, m(y, z))\n" : ""));
  }

  std::string text;

 private:
  Writer writer_;
  bool is_associative_;
};

TEST(DeclaredTypes, KeepAnAxiomFromOtherTypes) {
  const std::string declarations = R"(
(declare-datatype list (par (a) ((nil) (cons (head a) (tail (list a))))))
(declare-datatype Unit ((unit)))
(declare-sort U 0)
(declare-sort Box 1)
)";
  const std::string functions = R"(
(define-fun id (par (a) (((x a)) a)) x)
(define-fun swap (par (a) (((xs (list a))) (list a)))
  (match xs ((nil xs) ((cons x r) (match r ((nil xs) ((cons y s) (cons y (cons x s)))))))))
)";
  const auto is_proved = [&](const std::string& text) {
    return Workbench(declarations + text, "test.smt2").judgement(0, {.steps = 500}).verdict == Verdict::Proved;
  };
  const std::string one_element = "(assert (forall ((x U) (y U)) (= x y)))";
  const std::string one_box = "(assert (forall ((x (Box U)) (y (Box U))) (= x y)))";
  const std::string swaps_nothing = "(assert (forall ((xs (list Unit))) (= (swap xs) xs)))";
  EXPECT_FALSE(is_proved(functions + one_element + "(prove (= 1 2))"));
  EXPECT_FALSE(is_proved(functions + swaps_nothing + "(prove (forall ((xs (list Int))) (= (swap xs) xs)))"));
  EXPECT_FALSE(is_proved(one_element + "(prove (par (a) (forall ((x a) (y a)) (= x y))))"));
  EXPECT_FALSE(is_proved(one_box + "(prove (forall ((x (Box Int)) (y (Box Int))) (= x y)))"));

  EXPECT_TRUE(is_proved(functions + one_element + "(prove (forall ((x U) (y U)) (= (id x) y)))"));
  EXPECT_TRUE(is_proved(functions + swaps_nothing + "(prove (forall ((xs (list Unit))) (= (swap (swap xs)) xs)))"));
  EXPECT_TRUE(is_proved(one_box + "(prove (forall ((x (Box U)) (y (Box U))) (= x y)))"));
}

TEST(RandomTheoriesModuloAc, AreDecidedAsWithTheLawsSpeltOut) {
  std::map<Verdict, int> agreements;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const Twins twins(seed);
    SCOPED_TRACE(testing::Message() << seed << '\n' << twins.text);
    Workbench modulo = twins.declared();
    Workbench plain = twins.spelt_out();
    const Options options{.steps = 400, .strategy = seed % 2 == 0 ? Strategy::Unit : Strategy::Decreasing};
    const Completion completion = modulo.completion(options);
    for (std::size_t i = 0; i < modulo.program->statements.size(); ++i) {
      const Judgement judgement = modulo.judgement(i, options);
      ASSERT_TRUE(judgement.verdict != Verdict::Unknown || judgement.limit) << i << judgement.hints.at(0);
      const Verdict expected = plain.judgement(i, options).verdict;
      if (expected == Verdict::Unknown) continue;
      ASSERT_TRUE(judgement.verdict == expected || judgement.verdict == Verdict::Unknown) << i;
      ++agreements[judgement.verdict];
      const Statement& claim = modulo.program->statements[i];
      if (!completion.system || !claim.conditions.empty()) continue;
      Normaliser normaliser(*completion.system, *modulo.terms, Budget());
      const auto normal = [&](Term side) { return normaliser.normal_form(side, claim.variables.size()); };
      ASSERT_EQ(normal(claim.left) == normal(claim.right), expected == Verdict::Proved) << i;
    }
  }
  EXPECT_GT(agreements[Verdict::Proved], 30);
  EXPECT_GT(agreements[Verdict::Disproved], 30);
}

}  // namespace
}  // namespace valley::prover
