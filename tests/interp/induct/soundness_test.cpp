// No false claim is proved, and no true one refuted.
#include <gmock/gmock.h>

#include <random>
#include <regex>

#include "interp/induct/checker.hpp"
#include "interp/induct/search.hpp"
#include "interp/induct/specialise.hpp"
#include "interp/rewrite/rewriter.hpp"
#include "lang/term/substitution.hpp"
#include "tests/interp/induct/bench.hpp"

namespace valley::induct {
namespace {

/// The search for a proof alone. The search for a counterexample would hide its faults.
bool has_proof(const Program& program, const Statement& claim) try {
  Budget budget;
  const auto problem = specialise(program, claim, {}, budget);
  Meter meter(budget, problem->theory.terms);
  LemmaSearch search(problem->claim, problem->theory, meter);
  if (!search.advance()) return false;
  EXPECT_TRUE(replays(search.theorems(), problem->theory, meter));
  return true;
} catch (const Unsuitable&) {
  return false;
}

/// Whether the rewriter finds the claim false on small integers and lists of them.
bool is_seen_false(const Program& program, const Statement& claim) {
  TermStore terms(&program.terms);
  const auto rewriter = make_rewriter(program);
  std::mt19937 random(1);
  const auto number = [&] { return terms.integer(static_cast<int>(random() % 5) - 1); };
  for (int test = 0; test < 100; ++test) {
    std::vector<Term> values;
    for (const Variable& variable : claim.variables) {
      values.push_back(variable.type.is(builtin::kList) ? terms.apply(builtin::kNil) : number());
      for (auto length = variable.type.is(builtin::kList) ? random() % 4 : 0; length > 0; --length) {
        values.back() = terms.apply(builtin::kCons, {number(), values.back()});
      }
    }
    Budget budget;
    const auto value = [&](Term term) {
      return rewriter->evaluate(Substitution(values).apply(terms, term), 0, terms, budget);
    };
    const auto holds = [&](const Condition& sides) { return value(sides.left) == value(sides.right); };
    if (std::ranges::all_of(claim.conditions, holds) && !holds({.left = claim.left, .right = claim.right})) return true;
  }
  return false;
}

/// One word of the text is changed for another of its kind.
std::string mutated(const std::string& text, std::mt19937& random) {
  const std::vector<std::vector<std::string>> kinds = {
      {"xs", "ys", "[]"}, {"x", "y", "n", "0", "1"}, {"rev", "isort", "tail"}, {"<=", "<", "==", ">="}, {"+", "-", "*"},
      {"&&", "||"},       {"true", "false"}};
  const std::regex word(R"(\w+|\[\]|[-<=>+*&|]+)");
  const std::vector<std::smatch> words(std::sregex_iterator(text.begin(), text.end(), word), {});
  for (;;) {
    const std::smatch& chosen = words[random() % words.size()];
    for (const auto& kind : kinds) {
      const std::string& other = kind[random() % kind.size()];
      if (std::ranges::count(kind, chosen.str()) == 0 || other == chosen.str()) continue;
      return text.substr(0, chosen.position()) + other + chosen.suffix().str();
    }
  }
}

TEST(Soundness, AMutatedLawIsProvedOnlyIfItIsStillTrue) {
  const std::vector<std::string> laws = {"rev(xs ++ ys) = rev(ys) ++ rev(xs)",
                                         "len(xs ++ ys) = len(xs) + len(ys)",
                                         "sorted(insert(x, xs)) if sorted(xs)",
                                         "count(x, insert(y, xs)) = count(x, y : xs)",
                                         "count(x, xs) <= len(xs)",
                                         "len(copies(n, x)) = n if n >= 0",
                                         "take(n, xs) ++ drop(n, xs) = xs",
                                         "elem(x, xs ++ ys) = (elem(x, xs) || elem(x, ys))",
                                         "min(x, y) + max(x, y) = x + y"};
  std::mt19937 random(6);
  int false_claims = 0;
  int proofs = 0;
  for (const std::string& law : laws) {
    for (int mutant = 0; mutant < 7; ++mutant) {
      const std::string text = mutant == 0  ? kLists + "prove " + law
                               : mutant < 5 ? kLists + "prove " + mutated(law, random)
                                            : mutated(kLists, random) + "prove " + law;
      const Input input{"mutant.vly", text};
      const Loaded result = load({&input, 1});
      // A change to the rules may make them ill typed, overlap or loop.
      if (!result.program || !result.diagnostics.empty()) continue;
      const Statement& claim = result.program->statements.back();
      const bool is_proved = has_proof(*result.program, claim);
      proofs += is_proved ? 1 : 0;
      if (mutant >= 5 && !is_proved) continue;
      const bool is_false = is_seen_false(*result.program, claim);
      false_claims += is_false ? 1 : 0;
      EXPECT_FALSE(is_proved && is_false) << text;
    }
  }
  EXPECT_GE(false_claims, 20);
  EXPECT_GE(proofs, 15);
}

TEST(Soundness, NothingIsTakenToBeAValueThatMayBeNone) {
  const std::string traps = kNumbers + R"(
data Knot = knot((Knot -> Bool))
data Z = z | up(Z) | down(Z)
up(down(x)) -> x
down(up(x)) -> x
either(true) -> true
either(false) -> true
positive(s(x)) -> true
drift(x) -> drift(s(x))
infinity -> s(infinity)
untie(knot(f)) -> not(f(knot(f)))
coin -> 0 ? 1
guarded(x) -> true if positive(x)
guarded(x) -> false otherwise
isUp(up(x)) -> true
isUp(x) -> false otherwise
both(0) -> 0
both(x) -> 1
)";
  for (const char* claim :
       {"either(positive(x))", "drift(x) = 0", "drift(x) * 0 = 0", "le(infinity, infinity + x)",
        "x = 0 if s(infinity) = infinity", "either(untie(knot(untie)) && b)", "x + coin = x + coin + 0",
        "head(xs) == head(xs)", "(\\y -> y + x) == (\\y -> y + x)", "guarded(x)", "not(isUp(z))",
        "x = y if up(x) = down(y)", "b if up(x) = z", "le(x, 0) if both(x) = 1", "div(n, m) prelude.* 0 = 0",
        "head(xs) prelude.- head(xs) = 0", "length(filter(\\y -> positive(y), xs)) <= length(xs)"}) {
    const auto program = loaded(traps + "prove " + claim);
    EXPECT_FALSE(has_proof(*program, program->statements.back())) << claim;
  }
}

TEST(Soundness, NoCasesCoverASort) {
  const std::string traps = R"(
sort G
op a :: G
op k :: Int -> G
op g :: Int -> G
g(0) -> a
g(1) -> k(head([]))
un(a) -> 0
un(k(n)) -> n
isA(a) -> true
isA(k(n)) -> false
areA([]) -> true
areA(x : xs) -> isA(x) && areA(xs)
op keep :: G -> G
keep(a) -> a
either(true) -> true
either(false) -> true
)";
  for (const char* claim : {"either(isA(g(n)))", "un(g(n)) * 0 = 0", "either(isA(x))", "either(areA(xs))",
                            "length(filter(isA, xs)) <= length(xs)"}) {
    const auto program = loaded(traps + "prove " + claim);
    EXPECT_FALSE(has_proof(*program, program->statements.back())) << claim;
  }
  // What only passes such terms on is total, stuck or not.
  const auto program = loaded(traps + "prove length(map(keep, xs ++ [g(n)])) * 0 = 0");
  EXPECT_TRUE(has_proof(*program, program->statements.back()));
}

TEST(Soundness, NothingIsRefutedThatMayBeTrue) {
  const std::vector<std::pair<std::string, std::string>> claims = {
      {"data Stream = more(Int, Stream)\nfirst(more(n, _)) -> n", "first(s) = 1"},
      {"f(0) -> 1\nf(n) -> 2", "f(n) = 2"},
      {"op f :: Int -> Int\nf(n) = 1", "f(n) = 1"},
      {"data Bit = o | i\no = i", "b = o"},
      {"coin -> 0 ? 1", "n + coin = n + 1"},
      {"", "[\\y -> y + n] = [\\y -> n + y]"},
      {"", "(if head(bs) then 1 + 1 else 3) = (if head(bs) then 2 else 3)"},
      {"sort G\nop a, b :: G\nop c :: G\nc -> a\nc -> b", "a : xs = b : xs"},
      {"import nat\nop f :: Nat -> Bool", "f(s(2999)) && b = f(3000) && b"},
      {"import nat", "2000 + n = 1000 + 1000 + n"}};
  for (const auto& [definitions, claim] : claims)
    EXPECT_NE(inquire(definitions, claim, 1).state, State::Disproved) << claim;

  const auto unspecified = loaded(
      "(declare-datatype N ((Z) (S (p N)))) (prove (forall ((n N)) (distinct (S (p n)) Z)))"
      "(prove (forall ((n N)) (= (ite (= (p n) n) n n) n)))",
      "a.smt2");
  for (const Statement& claim : unspecified->statements)
    EXPECT_NE(inquire(*unspecified, claim, 1).state, State::Disproved);
}

}  // namespace
}  // namespace valley::induct
