// Random small systems, on which a search that shares no code with `check` must never contradict a verdict.
//
// Every run draws the same ones. `--gtest_shuffle --gtest_repeat=N` draws others.
#include <fmt/format.h>

#include <map>
#include <random>
#include <set>
#include <unordered_set>

#include "interp/rewrite/rewriter.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/match_modulo.hpp"
#include "tests/interp/check/findings.hpp"

namespace valley::check {
namespace {

constexpr Limits kLittleEffort{.steps = 20'000};

class Dice {
 public:
  explicit Dice(unsigned seed)
      : random_(seed + (GTEST_FLAG_GET(shuffle) ? testing::UnitTest::GetInstance()->random_seed() : 0)) {}

  std::size_t below(std::size_t bound) { return random_() % bound; }
  std::string one_of(const std::vector<std::string>& choices) { return choices[below(choices.size())]; }

  /// Over `f`, `g`, `h`, `a`, `b` and these variables.
  std::string term(int depth, const std::vector<std::string>& variables, bool may_be_variable = true) {
    if (may_be_variable && !variables.empty() && below(depth == 0 ? 3 : 5) < 2) return one_of(variables);
    if (depth == 0 || below(6) == 0) return one_of({"a", "b"});
    const std::string first = term(depth - 1, variables);
    return below(5) < 2 ? fmt::format("f({}, {})", first, term(depth - 1, variables))
                        : one_of({"g(", "h("}) + first + ")";
  }

 private:
  std::mt19937 random_;
};

std::string draw_system(Dice& dice, bool has_conditions, const std::string& theory) {
  std::string text = "sort T\nop a, b :: T\nop g, h :: T -> T\nop f :: T, T -> T" + theory + "\n";
  for (std::size_t rules = 1 + dice.below(3); rules > 0; --rules) {
    const std::string left = dice.term(2, {"x", "y"}, false);
    std::vector<std::string> bound;
    for (const char* variable : {"x", "y"}) {
      if (left.find(variable) != std::string::npos) bound.emplace_back(variable);
    }
    text += left + " -> " + dice.term(1 + static_cast<int>(dice.below(3)), bound);
    if (has_conditions && dice.below(2) == 0) {
      text += " if " + dice.term(1, bound);
      text += " = " + dice.term(0, bound);
    }
    text += '\n';
  }
  return text;
}

/// Rewrites in all ways, by the definition.
class BruteForce {
 public:
  using Terms = std::unordered_set<Term>;

  explicit BruteForce(const Program& program)
      : program_(program), terms_(&program.terms), modulo_(Theories(program.signature), terms_) {}

  Term canonical(Term term) { return modulo_.canonical(term); }

  /// Whether the last `reducts` looked at everything.
  bool is_exact = true;

  Terms reducts(Term term, std::size_t limit, int depth = 0) {
    if (depth == 0) is_exact = true;
    Terms found{term};
    for (std::vector<Term> queue{term}; !queue.empty(); queue.erase(queue.begin())) {
      if (found.size() > limit || queue.front().size() > 40) {
        is_exact = false;
        break;
      }
      for (const Term next : steps(queue.front(), depth)) {
        if (found.insert(next).second) queue.push_back(next);
      }
    }
    return found;
  }

  std::vector<Term> steps(Term term, int depth = 0) {
    std::vector<Term> found;
    if (!term.is_application()) return found;
    for (const std::uint32_t id : program_.rules_of(term.symbol())) {
      const Rule& rule = program_.rules()[id];
      Substitution matcher;
      each_extended_match(modulo_, canonical(rule.left), term, matcher, [&](Term rest) {
        const Term result = modulo_.instance(canonical(rule.right), matcher);
        if (holds(rule, matcher, depth)) found.push_back(rest ? modulo_.apply(term.symbol(), {result, rest}) : result);
        return false;
      });
    }
    for (std::size_t i = 0; i < term.arity(); ++i) {
      std::vector<Term> arguments(term.arguments().begin(), term.arguments().end());
      for (const Term reduct : steps(term[i], depth)) {
        arguments[i] = reduct;
        found.push_back(modulo_.apply(term.symbol(), arguments));
      }
    }
    return found;
  }

  /// Whether a reduct of the term holds an instance of it.
  bool loops(Term start, std::size_t limit) {
    bool found = false;
    const auto look = [&](Term part) {
      Substitution matcher;
      return !(found = found || each_extended_match(modulo_, start, part, matcher, [](Term) { return true; }));
    };
    for (const Term first : steps(start)) {
      for (const Term reduct : reducts(first, limit)) visit_subterms(reduct, look);
    }
    return found;
  }

 private:
  bool holds(const Rule& rule, const Substitution& matcher, int depth) {
    if (rule.conditions.empty()) return true;
    if (depth == 2) return is_exact = false;
    const Terms left = reducts(modulo_.instance(canonical(rule.conditions[0].left), matcher), 10, depth + 1);
    const Terms right = reducts(modulo_.instance(canonical(rule.conditions[0].right), matcher), 10, depth + 1);
    return std::ranges::any_of(left, [&](Term term) { return right.contains(term); });
  }

  const Program& program_;
  TermStore terms_;
  Modulo modulo_;
};

/// A system with some terms to start from, which are the terms of its statements.
std::unique_ptr<Program> with_samples(Dice& dice, std::string text) {
  for (int i = 0; i < 12; ++i) text += "eval " + dice.term(3, {"x"}, false) + "\n";
  return read_rules(text);
}

void expect_no_loop(const Program& program) {
  BruteForce oracle(program);
  for (const Statement& sample : program.statements) EXPECT_FALSE(oracle.loops(oracle.canonical(sample.left), 30));
  for (const Rule& rule : program.rules()) {
    EXPECT_FALSE(!program.is_standard(rule.span) && oracle.loops(oracle.canonical(rule.left), 60));
  }
}

void expect_no_divergence(const Program& program) {
  BruteForce oracle(program);
  for (const Statement& sample : program.statements) {
    const BruteForce::Terms reducts = oracle.reducts(oracle.canonical(sample.left), 40);
    const auto is_normal = [&](Term term) {
      return oracle.reducts(term, 1).size() == 1 && oracle.is_exact && oracle.steps(term).empty();
    };
    EXPECT_LE(std::ranges::count_if(reducts, is_normal), 1);
  }
}

/// The witnesses are read back as one term, so that they share their variables.
void expect_no_join(const std::string& text, const Finding& finding) {
  const auto program = read_rules(fmt::format("{}eval [{}]", text, fmt::join(finding.witnesses, ", ")));
  BruteForce oracle(*program);
  const Term list = oracle.canonical(program->statements[0].left);
  const BruteForce::Terms from_peak = oracle.reducts(list[0], 200);
  EXPECT_TRUE(!oracle.is_exact || (from_peak.contains(list[1][0]) && from_peak.contains(list[1][1][0])));
  const BruteForce::Terms from_first = oracle.reducts(list[1][0], 50);
  for (const Term reduct : oracle.reducts(list[1][1][0], 50)) EXPECT_FALSE(from_first.contains(reduct));
}

void expect_loop(const std::string& text, const Finding& finding) {
  const auto program = read_rules(text + "eval " + finding.witnesses[0]);
  BruteForce oracle(*program);
  const Term start = oracle.canonical(program->statements[0].left);
  const bool loops = oracle.loops(start, 200);
  oracle.reducts(start, 200);
  EXPECT_TRUE(loops || !oracle.is_exact);
}

void test_random_systems(unsigned seed, int count, bool has_conditions, const std::string& theory) {
  Dice dice(seed);
  std::map<std::string, int> verdicts;
  for (int round = 0; round < count; ++round) {
    const std::string text = draw_system(dice, has_conditions, theory);
    SCOPED_TRACE(text);
    const auto program = with_samples(dice, text);
    Budget budget(kLittleEffort);
    check_program(*program, {}, budget, [&](const Finding& finding) {
      ++verdicts[verdict_line(finding)];
      const bool is_yes = finding.answer == Answer::Yes;
      if (finding.answer == Answer::Unknown) return;
      if (finding.property == Property::Termination) is_yes ? expect_no_loop(*program) : expect_loop(text, finding);
      if (finding.property == Property::Confluence)
        is_yes ? expect_no_divergence(*program) : expect_no_join(text, finding);
    });
  }
  for (const char* line : {"terminating: yes", "terminating: no", "confluent: yes", "confluent: no"})
    EXPECT_GT(verdicts[line], count / 20) << line;
}

TEST(RandomSystems, Plain) { test_random_systems(1, 150, false, ""); }
TEST(RandomSystems, Conditional) { test_random_systems(2, 60, true, ""); }
TEST(RandomSystems, Commutative) { test_random_systems(3, 60, false, " with comm"); }
TEST(RandomSystems, AssociativeAndCommutative) { test_random_systems(4, 40, false, " with assoc, comm"); }

/// A function of two integers and a list, with literals, comparisons, `if` and `otherwise`.
std::string draw_program(Dice& dice) {
  const auto test = [&] {
    std::string text = dice.one_of({"m", "n", "m + n", "mod(m, 2)", "abs(n)"});
    text += dice.one_of({" < ", " <= ", " > ", " >= ", " == ", " != "});
    return text + dice.one_of({"0", "0", "1", "n"});
  };
  const auto result = [&](const std::string& list) {
    std::string text = "f(" + dice.one_of({"m", "m - 1", "m - 1", "m + 1", "n", "div(m, 2)", "m - n"});
    text += ", " + dice.one_of({"n", "n", "n", "n - 1", "m", "n + 1"}) + ", " + list + ")";
    return dice.below(3) == 0 ? dice.one_of({"0", "m", "n"}) : text;
  };
  std::string text;
  std::string guard = test();
  for (std::size_t rules = 1 + dice.below(3); rules > 0; --rules) {
    const std::string pattern = dice.one_of({"xs", "xs", "xs", "[]", "_ : xs"});
    const std::string list = pattern == "[]" ? "[]" : "xs";
    text += "f(m, n, " + pattern + ") -> ";
    if (dice.below(3) == 0) text += "if " + test() + " then 0 else ";
    text += result(list);
    guard = dice.below(2) == 0 ? "not(" + guard + ")" : test();
    text += dice.one_of({"", " otherwise", " if " + guard, " if " + guard, " if " + guard}) + "\n";
  }
  for (int m = -3; m <= 3; ++m) {
    for (int n = -2; n <= 2; ++n)
      text += fmt::format("solve f({}, {}, {}) =? r\n", m, n, (m + n) % 2 == 0 ? "[]" : "[0]");
  }
  return text;
}

/// The values of a call by all rules, or nothing if the search does not end soon.
std::optional<std::size_t> count_values(Evaluator& rewriter, const Program& program, const Statement& goal) {
  TermStore terms(&program.terms);
  Budget budget({.steps = 20'000});
  std::size_t count = 0;
  try {
    for (const auto answers = rewriter.solve(goal, Search::Depth, terms, budget); answers->next();) ++count;
  } catch (const LimitReached&) {
    return std::nullopt;
  }
  return count;
}

void test_random_programs() {
  Dice dice(5);
  std::map<Property, int> confirmed;
  for (int round = 0; round < 120; ++round) {
    const std::string text = draw_program(dice);
    SCOPED_TRACE(text.substr(0, text.find("solve")));
    const auto program = read_rules(text);
    std::set<Property> holding;
    Budget budget(kLittleEffort);
    check_program(*program, {}, budget, [&](const Finding& finding) {
      if (finding.answer == Answer::Yes) holding.insert(finding.property);
    });
    if (!holding.contains(Property::Termination)) continue;
    for (const Property property : holding) ++confirmed[property];
    const auto rewriter = make_rewriter(*program);
    for (const Statement& goal : program->statements) {
      const std::optional<std::size_t> values = count_values(*rewriter, *program, goal);
      ASSERT_TRUE(values) << "it does not end";
      EXPECT_TRUE(*values <= 1 || !holding.contains(Property::Confluence)) << "it has two values";
      EXPECT_TRUE(*values >= 1 || !holding.contains(Property::Exhaustiveness)) << "it is stuck";
    }
  }
  for (const Property property : {Property::Termination, Property::Confluence, Property::Exhaustiveness})
    EXPECT_GT(confirmed[property], 3);
}

TEST(RandomPrograms, RunAsTheirVerdictsSay) { on_deep_stack(test_random_programs); }

}  // namespace
}  // namespace valley::check
