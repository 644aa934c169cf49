// Evaluation modulo C and AC against an oracle that rewrites plain terms with the matcher of lang/term, which in turn
// is tested against brute force.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <unordered_set>

#include "interp/rewrite/ac/bag.hpp"
#include "interp/rewrite/rewriter.hpp"
#include "lang/program/show.hpp"
#include "lang/term/match_modulo.hpp"
#include "tests/interp/rewrite/script.hpp"

namespace valley {
namespace {

constexpr const char* kSymbols = R"(
sort S
op a, b, c :: S
op n :: Int -> S
op g :: S -> S
op h :: S, S -> S
op pair :: S, S -> S with comm
op (+), (*) :: S, S -> S with assoc, comm
)";

/// Stands in for the machine, and counts the calls that it gets.
class CountingEvaluator : public Evaluator {
 public:
  explicit CountingEvaluator(const Program& program) : inner_(make_rewriter(program)) {}

  Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& budget) override {
    const std::uint64_t before = budget.usage.steps;
    const Term value = inner_->evaluate(term, unknowns, results, budget);
    ++calls;
    steps += budget.usage.steps - before;
    return value;
  }
  std::unique_ptr<Answers> solve(const Statement& goal, Search search, TermStore& results, Budget& budget) override {
    return inner_->solve(goal, search, results, budget);
  }

  std::uint64_t calls = 0;
  std::uint64_t steps = 0;

 private:
  std::unique_ptr<Evaluator> inner_;
};

/// A program with both ways to evaluate it, and the oracle.
class Bench {
 public:
  explicit Bench(const std::string& text) : loaded_(test::load_text(text)) {}

  Term run(Evaluator& engine, Term term) {
    budget = Budget({.steps = 10'000'000});
    return modulo.canonical(engine.evaluate(term, 8, terms, budget));
  }
  Term run(Evaluator& engine, std::size_t statement) { return run(engine, program.statements[statement].left); }

  /// One step at an innermost redex, by a rule without conditions. No term if there is none.
  Term step(Term term) {
    for (std::size_t i = 0; i < term.arity(); ++i) {
      if (normal_.contains(term[i])) continue;
      std::vector<Term> arguments(term.arguments().begin(), term.arguments().end());
      if ((arguments[i] = step(term[i]))) return modulo.apply(term.symbol(), arguments);
    }
    Term result;
    for (const std::uint32_t index : term.is_application() ? program.rules_of(term.symbol()) : Indices()) {
      const Rule& rule = program.rules()[index];
      Substitution matcher;
      const auto contract = [&](Term rest) {
        result = modulo.instance(modulo.canonical(rule.right), matcher);
        if (rest) result = modulo.apply(term.symbol(), {result, rest});
        return true;
      };
      if (each_extended_match(modulo, modulo.canonical(rule.left), term, matcher, contract)) return result;
    }
    normal_.insert(term);
    return {};
  }

  Term normal_form(Term term) {
    term = modulo.canonical(term);
    while (const Term next = step(term)) term = next;
    return term;
  }

 private:
  using Indices = std::span<const std::uint32_t>;

  Loaded loaded_;
  std::unordered_set<Term> normal_;

 public:
  const Program& program = *loaded_.program;
  TermStore terms{&program.terms};
  Modulo modulo{Theories(program.signature), terms};
  Budget budget;
  CountingEvaluator machine{program};
  std::unique_ptr<Evaluator> stepwise = make_rewriter(program);
  std::unique_ptr<Evaluator> fast = make_rewriter_beside(program, [this]() -> Evaluator& { return machine; });
};

class RandomSums : public testing::Test {
 protected:
  std::string one_of(const std::vector<std::string>& texts) { return texts[random() % texts.size()]; }

  /// In each form, `{}` stands for an argument.
  std::string draw(int leaves, const std::vector<std::string>& atoms, const std::vector<std::string>& forms) {
    if (leaves == 1 && random() % 5 != 0) return one_of(atoms);
    const std::string form = one_of(forms);
    if (form.find("{}") == form.rfind("{}")) return fmt::format(fmt::runtime(form), draw(leaves, atoms, forms));
    if (leaves == 1) return one_of(atoms);
    const int first = 1 + static_cast<int>(random() % (leaves - 1));
    const std::string left = draw(first, atoms, forms);
    return fmt::format(fmt::runtime(form), left, draw(leaves - first, atoms, forms));
  }

  void expect_the_normal_forms_of_the_oracle(std::string text, int leaves, const std::vector<std::string>& atoms,
                                             const std::vector<std::string>& forms) {
    for (int i = 0; i < 60; ++i) text += fmt::format("\neval {}", draw(2 + i * leaves / 60, atoms, forms));
    Bench bench(text);
    for (const Statement& statement : bench.program.statements) {
      SCOPED_TRACE(show(bench.program, statement.left, statement.variables));
      const Term expected = bench.normal_form(statement.left);
      ASSERT_EQ(bench.run(*bench.fast, statement.left), expected);
      ASSERT_EQ(bench.run(*bench.stepwise, statement.left), expected);
    }
  }

  std::mt19937 random{11};
  const std::vector<std::string> all_forms{"({} + {})", "({} + {})",    "({} + {})", "({} * {})",
                                           "g({})",     "pair({}, {})", "h({}, {})"};
};

TEST_F(RandomSums, ABagCountsLikeAMap) {
  ac::Pool pool;
  std::vector<std::pair<ac::Bag, std::map<std::int64_t, std::uint64_t>>> bags(6);
  for (int round = 0; round < 4000; ++round) {
    auto [bag, counts] = bags[random() % bags.size()];
    const auto& [other, other_counts] = bags[random() % bags.size()];
    const auto value = static_cast<std::int64_t>(random() % 200) * (round % 2 == 0 ? 1 : 1'000'003);
    ac::Ref element = ac::make_small(pool, value);
    // These keys all collide.
    if (value % 10 == 0) element->key = 64;
    if (random() % 20 == 0 && bag.size() < 5000) {
      bag.add(pool, other);
      for (const auto& [key, count] : other_counts) counts[key] += count;
    } else if (random() % 50 == 0 && bag.size() > 1) {
      const ac::Bag half = random() % 2 == 0 ? bag.halves(pool).first : bag.divided(pool, 2);
      half.each([&, &counts = counts](const ac::Entry& entry) { counts[entry.element->small()] -= entry.count; });
      bag.remove(pool, half, 1);
    } else if (counts[value] > 0 && random() % 2 == 0) {
      bag.remove(pool, element.get(), 1);
      --counts[value];
    } else {
      bag.add(pool, element.get());
      ++counts[value];
    }
    ASSERT_EQ(bag.count(element.get()), counts[value]);
    std::erase_if(counts, [](const auto& entry) { return entry.second == 0; });
    std::map<std::int64_t, std::uint64_t> found;
    bag.each([&](const ac::Entry& entry) { found[entry.element->small()] = entry.count; });
    ASSERT_EQ(found, counts);
    ASSERT_EQ(bag.distinct(), counts.size());
    ASSERT_EQ(bag.equals(other), counts == other_counts);
    bags[random() % bags.size()] = {bag, counts};
  }
}

TEST_F(RandomSums, APatternMatchesInJustTheWaysOfTheOracle) {
  std::size_t matches = 0;
  for (int round = 0; round < 150; ++round) {
    const std::string pattern = draw(2 + round % 4, {"x", "y", "z", "x", "y", "a"}, all_forms);
    std::string variables = "c";
    for (const char name : {'x', 'y', 'z'}) {
      if (pattern.find(name) != std::string::npos) variables += fmt::format(", {}", name);
    }
    Bench bench(fmt::format("{0}first({1}) -> [{2}]\nway({1}, t) -> c if [{2}] = t\neval [{3}, {4}, {5}, {6}]",
                            kSymbols, pattern, variables, draw(1, {"a", "b"}, all_forms),
                            draw(2, {"a", "b"}, all_forms), draw(3, {"a", "b"}, all_forms), "a + b"));
    const Rule& first = bench.program.rules().end()[-2];
    const Rule& way = bench.program.rules().back();
    std::vector<Term> parts;
    for (Term list = bench.program.statements[0].left; list.arity() > 0; list = list[1]) parts.push_back(list[0]);
    for (int subjects = 0; subjects < 8; ++subjects) {
      // Every other subject is an instance. In the rest, each occurrence of a variable gets its own value.
      const Substitution values(std::array{parts[random() % 4], parts[random() % 4], parts[random() % 4]});
      const Term call = bench.modulo.canonical(map_variables(bench.terms, first.left, [&](Term variable) {
        return subjects % 2 == 0 ? values[variable.variable()] : parts[random() % 4];
      }));
      SCOPED_TRACE(pattern + " on " + show(bench.program, call));
      std::unordered_set<Term> expected;
      Substitution matcher;
      each_match(bench.modulo, bench.modulo.canonical(first.left), call, matcher, [&] {
        expected.insert(bench.modulo.instance(first.right, matcher));
        return false;
      });
      const Term found = bench.run(*bench.fast, call);
      ASSERT_TRUE(expected.empty() ? found == call : expected.contains(found));
      for (const Term images : expected) {
        if (++matches % 4 != 0 && expected.size() > 8) continue;
        ASSERT_EQ(bench.run(*bench.fast, bench.terms.apply(way.left.symbol(), {call[0], images})), way.right);
      }
    }
  }
  EXPECT_GT(matches, 1000U);
}

TEST_F(RandomSums, NoRedexIsLeftInALargeSum) {
  const std::vector<std::string> rules{"x + g(x) -> a",
                                       "h(x, y) + h(x, z) -> h(x, c)",
                                       "h(x, y) + h(y, z) -> h(x, z)",
                                       "n(1) + g(x) -> x",
                                       "x + x -> x",
                                       "g(x) + h(y, x) + r -> y + r",
                                       "a + b -> c",
                                       "h(x, x) + r -> r",
                                       "g(x) + g(x) + x -> b",
                                       "pair(x, y) + x -> y",
                                       "x * y + x -> x",
                                       "g(g(x)) + a -> x",
                                       "h(x, y) + x + r -> x + r"};
  std::vector<std::string> atoms{"a", "b", "c"};
  for (int i = 0; i < 9; ++i) atoms.push_back(fmt::format("n({})", i));
  std::size_t large = 0;
  for (int round = 0; round < 60; ++round) {
    std::string text = kSymbols + one_of(rules) + '\n' + one_of(rules);
    std::vector<std::string> summands;
    for (int i = 0; i < 40; ++i) summands.push_back(draw(1 + i % 2, atoms, all_forms));
    // A sum is taken in at once, but the arguments of a call one after the other.
    text += "\nplus(x, y) -> x + y";
    for (int i = 0; i < 4; ++i) text += "\neval " + draw(40, summands, {"({} + {})", "plus({}, {})"});
    Bench bench(text);
    for (const Statement& statement : bench.program.statements) {
      const Term result = bench.run(*bench.fast, statement.left);
      ASSERT_FALSE(bench.step(result)) << text << "\ngives " << show(bench.program, result);
      large += result.arity() > 12 ? 1 : 0;
    }
  }
  EXPECT_GT(large, 100U);
}

TEST_F(RandomSums, BooleanRing) {
  expect_the_normal_forms_of_the_oracle("import boolean", 14, {"p", "q", "r", "s", "atom(1)", "T", "F"},
                                        {"({} ∨ {})", "({} ∧ {})", "({} ⇒ {})", "({} ⇔ {})", "neg({})"});
}

TEST_F(RandomSums, CommutativeRing) {
  expect_the_normal_forms_of_the_oracle("import ring", 14, {"x", "y", "z", "w", "1", "0"},
                                        {"({} + {})", "({} - {})", "({} + {})", "({} * {})", "(-({}))"});
}

TEST_F(RandomSums, AnswersAreJustTheSolutions) {
  const std::vector<std::string> forms{"({} + {})", "({} + {})", "({} + {})", "g({})", "pair({}, {})"};
  std::size_t solutions = 0;
  for (int round = 0; round < 80; ++round) {
    const char* rules = round % 2 == 0 ? "" : "x + c -> x\ng(g(x)) -> x";
    const std::string left = draw(2 + round % 3, {"x", "y", "a"}, forms);
    const std::string right = draw(2 + round / 3 % 2, {"x", "y", "a", "b"}, forms);
    Bench bench(fmt::format("{}{}\nsolve h(x, y) =? h(x, y), {} =? {}\neval [a, b, c, g(a), a + a, a + b, pair(a, b)]",
                            kSymbols, rules, left, right));
    SCOPED_TRACE(fmt::format("{} =? {} with {}", left, right, rules));
    const Statement& goal = bench.program.statements[0];
    const auto solves = [&](const Substitution& values) {
      const auto side = [&](Term term) { return bench.normal_form(values.apply(bench.terms, term)); };
      return side(goal.conditions[1].left) == side(goal.conditions[1].right);
    };
    std::vector<Term> answers;
    Budget budget({.steps = 1'000'000});
    const auto search = bench.fast->solve(goal, Search::Fair, bench.terms, budget);
    while (const std::optional<Answer> answer = search->next()) {
      ASSERT_TRUE(answer->constraints.empty() && solves(Substitution(answer->values)));
      answers.push_back(bench.modulo.canonical(bench.terms.apply(builtin::kList, answer->values)));
    }
    std::vector<Term> values;
    for (Term list = bench.program.statements[1].left; list.arity() > 0; list = list[1]) values.push_back(list[0]);
    for (std::size_t code = 0; code < values.size() * values.size(); ++code) {
      const std::array both{values[code % values.size()], values[code / values.size()]};
      if (!solves(Substitution(both))) continue;
      ++solutions;
      const Term solution = bench.modulo.canonical(bench.terms.apply(builtin::kList, both));
      const auto covers = [&](Term answer) {
        Substitution matcher;
        if (match(bench.modulo, answer, solution, matcher)) return true;
        // Or it is an instance modulo the rules.
        for (std::size_t other = 0; other < values.size() * values.size(); ++other) {
          const Substitution instance(std::array{values[other % values.size()], values[other / values.size()]});
          if (bench.normal_form(instance.apply(bench.terms, answer)) == solution) return true;
        }
        return false;
      };
      ASSERT_TRUE(std::ranges::any_of(answers, covers)) << show(bench.program, solution);
    }
  }
  EXPECT_GT(solutions, 40U);
}

TEST(SumsBesideTheMachine, AFunctionWithoutAxiomsRunsThere) {
  Bench bench("import bag\nfib(i) -> if i < 2 then i else fib(i - 1) + fib(i - 2)\neval toList(one(fib(21)) & one(1))");
  EXPECT_EQ(show(bench.program, bench.run(*bench.fast, std::size_t{0})), "[1, 10946]");
  EXPECT_GT(bench.machine.steps, bench.budget.usage.steps / 2);
}

TEST(SumsBesideTheMachine, ATermWithoutAxiomsGoesThereWhole) {
  Bench bench("import bag\neval length([1])");
  EXPECT_EQ(show(bench.program, bench.run(*bench.fast, std::size_t{0})), "1");
  EXPECT_EQ(bench.machine.steps, bench.budget.usage.steps);
}

TEST(SumsBesideTheMachine, ShortCallsStayHere) {
  Bench bench("import bag\neval size(mapBag(abs, fromList(range(1, 5000))))");
  EXPECT_EQ(show(bench.program, bench.run(*bench.fast, std::size_t{0})), "5000");
  EXPECT_LT(bench.machine.calls, 100U);
}

TEST(SumsBesideTheMachine, OnlyAStatementThatReachesAnAxiomNeedsThem) {
  const Bench bench("import bag\neval length([1])\neval size(one(1))");
  EXPECT_EQ(needs_rewriter(bench.program, bench.program.statements[0]), std::nullopt);
  EXPECT_EQ(needs_rewriter(bench.program, bench.program.statements[1]), "`(&)` is associative and commutative");
}

}  // namespace
}  // namespace valley
