#include "tests/properties/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

#include "interp/rewrite/rewriter.hpp"
#include "lang/program/show.hpp"
#include "lang/term/substitution.hpp"
#include "tests/interp/rewrite/script.hpp"
#include "tests/properties/generator.hpp"

namespace valley::test {
namespace {

constexpr Limits kOracleLimits{.steps = 60'000};
/// Engines count their steps differently, so one that is judged has room to spare.
constexpr Limits kSubjectLimits{.steps = 20'000'000};
constexpr Limits kSearchLimits{.steps = 1'500};
constexpr std::size_t kMostAnswers = 40;
constexpr std::size_t kMostAssignments = 60;

struct Found {
  std::vector<Answer> answers;
  bool is_all = false;
};

/// A loaded program, with the rewriter as its oracle.
class Trial {
 public:
  explicit Trial(const std::string& text) : loaded_(load_text(with_domains(text))) {}

  const Program& program() const { return *loaded_.program; }
  TermStore& terms() { return terms_; }
  std::span<const Statement> statements() const {
    return std::span(program().statements).first(program().statements.size() - domains().size());
  }
  std::string source(const Statement& statement) const { return std::string(loaded_.sources.text(statement.span)); }

  /// No term if it meets a limit.
  Term evaluate(Evaluator& engine, Term term, std::size_t unknowns, const Limits& limits) {
    Budget budget(limits);
    try {
      return engine.evaluate(term, unknowns, terms_, budget);
    } catch (const LimitReached&) {
      return {};
    }
  }
  Term evaluate(Term term, std::size_t unknowns = 0) { return evaluate(*oracle_, term, unknowns, kOracleLimits); }

  Found solve(Evaluator& engine, const Statement& statement, Search search, const Limits& limits) {
    Budget budget(limits);
    Found found;
    try {
      const auto answers = engine.solve(statement, search, terms_, budget);
      while (!found.is_all && found.answers.size() < kMostAnswers) {
        std::optional<Answer> answer = answers->next();
        found.is_all = !answer;
        if (answer) found.answers.push_back(std::move(*answer));
      }
    } catch (const LimitReached&) {
      found.is_all = false;
    }
    return found;
  }

  /// Whether the goals hold for some values of their variables. Nothing if that cannot be told.
  std::optional<bool> can_hold(const std::vector<Condition>& goals) {
    Statement statement{.kind = Statement::Kind::Solve, .conditions = goals};
    for (const Condition& goal : goals) {
      for (const Term variable : variables_of(terms_.apply(builtin::kEqual, {goal.left, goal.right}))) {
        statement.variables.resize(std::max<std::size_t>(statement.variables.size(), variable.variable() + 1), {"_"});
      }
    }
    const Found found = solve(*oracle_, statement, Search::Fair, kSearchLimits);
    if (!found.answers.empty() && found.answers.back().constraints.empty()) return true;
    return found.is_all && found.answers.empty() ? std::optional(false) : std::nullopt;
  }

  /// Whether both sides of each ground goal evaluate to one value.
  std::optional<bool> joins(const std::vector<Condition>& goals) {
    for (const Condition& goal : goals) {
      const Term left = evaluate(goal.left);
      const Term right = evaluate(goal.right);
      if (!left || !right) return std::nullopt;
      if (left != right || !is_value(left)) return false;
    }
    return true;
  }

  bool is_value(Term term) const {
    return !term.is_application() || (program().is_free(term.symbol()) &&
                                      std::ranges::all_of(term.arguments(), [&](Term t) { return is_value(t); }));
  }

  /// Ways to give small values to the statement's variables. Those that have no domain stay as they are.
  std::vector<std::vector<Term>> assignments(const Statement& statement) {
    std::vector<std::vector<Term>> all{{}};
    for (std::uint32_t i = 0; i < statement.variables.size(); ++i) {
      std::vector<std::vector<Term>> longer;
      for (const Term value : values_of(statement.variables[i].name, i)) {
        for (const std::vector<Term>& shorter : all) longer.emplace_back(shorter).push_back(value);
      }
      all = std::move(longer);
    }
    all.resize(std::min(all.size(), kMostAssignments));
    return all;
  }

  std::vector<Condition> instance(std::vector<Condition> goals, const Substitution& values) {
    for (Condition& goal : goals) goal = {goal.kind, values.apply(terms_, goal.left), values.apply(terms_, goal.right)};
    return goals;
  }

  Found solve(const Statement& statement) { return solve(*oracle_, statement, Search::Fair, kSearchLimits); }

 private:
  static std::string with_domains(std::string text) {
    for (const Domain& domain : domains()) text += fmt::format("eval {}\n", domain.values);
    return text;
  }

  std::vector<Term> values_of(const std::string& name, std::uint32_t variable) {
    const auto domain = std::ranges::find(domains(), name, &Domain::variable);
    if (domain == domains().end()) return {terms_.variable(variable)};
    std::vector<Term> values;
    const Statement& list = *(program().statements.end() - (domains().end() - domain));
    for (Term rest = list.left; rest.arity() > 0; rest = rest[1]) values.push_back(rest[0]);
    return values;
  }

  Loaded loaded_;
  TermStore terms_{&program().terms};
  std::unique_ptr<Evaluator> oracle_ = make_rewriter(program());
};

std::string text_of(Trial& trial, Term term, const Statement& statement) {
  return term ? show(trial.program(), term, statement.variables) : "no result";
}

std::multiset<std::string> lines_of(Trial& trial, const Statement& statement, const Found& found) {
  std::multiset<std::string> lines;
  for (const Answer& answer : found.answers) lines.insert(show_answer(trial.program(), statement, answer));
  return lines;
}

bool is_ground(const Answer& answer) {
  return answer.constraints.empty() && std::ranges::all_of(answer.values, &Term::is_ground);
}

bool is_ground(const Found& found) {
  return std::ranges::all_of(found.answers, [](const Answer& answer) { return is_ground(answer); });
}

/// The solutions of a goal among small values, and what is known not to be one.
class BruteForce {
 public:
  BruteForce(Trial& trial, const Statement& statement, bool deterministic) : trial_(trial), statement_(statement) {
    for (std::vector<Term>& values : trial.assignments(statement)) {
      if (values.empty() || !values.back().is_variable()) {
        judge(values, deterministic);
        continue;
      }
      // The goal is `term =? result`: try each value of the term, and each that it has had for other arguments.
      for (const Term result : results_of(values, deterministic)) {
        if (std::ranges::count(results_, result) == 0) results_.push_back(result);
      }
      for (const Term result : std::span(results_).last(std::min<std::size_t>(results_.size(), 3))) {
        values.back() = result;
        judge(values, deterministic);
      }
    }
  }

  Fault check(const Found& found) {
    for (const auto& [values, is_solution] : verdicts_) {
      bool may_be_covered = false;
      for (const Answer& answer : found.answers) {
        const std::optional<bool> covered = covers(answer, values);
        if (covered == true && !is_solution) {
          return fmt::format("the answer {} covers {}, which is no solution", show(answer), show({values}));
        }
        may_be_covered = may_be_covered || covered != false;
      }
      if (is_solution && found.is_all && !may_be_covered) return fmt::format("no answer covers {}", show({values}));
    }
    for (const Answer& answer : found.answers) {
      if (!is_ground(answer)) continue;
      if (trial_.can_hold(trial_.instance(statement_.conditions, Substitution(answer.values))) == false) {
        return fmt::format("the answer {} is no solution", show(answer));
      }
    }
    return std::nullopt;
  }

 private:
  std::string show(const Answer& answer) const { return show_answer(trial_.program(), statement_, answer); }

  std::vector<Term> results_of(const std::vector<Term>& values, bool deterministic) {
    Statement instance = statement_;
    instance.conditions = trial_.instance(statement_.conditions, Substitution(values));
    std::vector<Term> results;
    if (deterministic) {
      results.push_back(trial_.evaluate(instance.conditions.front().left));
    } else {
      for (const Answer& answer : trial_.solve(instance).answers) results.push_back(answer.values.back());
    }
    std::erase_if(results, [&](Term result) { return !result || !result.is_ground() || !trial_.is_value(result); });
    return results;
  }

  void judge(const std::vector<Term>& values, bool deterministic) {
    const std::vector<Condition> goals = trial_.instance(statement_.conditions, Substitution(values));
    if (const auto holds = deterministic ? trial_.joins(goals) : trial_.can_hold(goals)) {
      verdicts_.emplace_back(values, *holds);
    }
  }

  std::optional<bool> covers(const Answer& answer, const std::vector<Term>& values) {
    Substitution matcher;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!match(answer.values[i], values[i], matcher)) return false;
    }
    if (answer.constraints.empty()) return true;
    return trial_.can_hold(trial_.instance(answer.constraints, matcher));
  }

  Trial& trial_;
  const Statement& statement_;
  std::vector<Term> results_;
  std::vector<std::pair<std::vector<Term>, bool>> verdicts_;
};

Fault check_searches(Trial& trial, Evaluator& engine, const Statement& statement, BruteForce& brute_force,
                     Tally& tally) {
  const Found fair = trial.solve(engine, statement, Search::Fair, kSearchLimits);
  const Found depth = trial.solve(engine, statement, Search::Depth, kSearchLimits);
  ++tally.statements;
  tally.conclusive += fair.is_all ? 1 : 0;
  const auto lines = lines_of(trial, statement, fair);
  if (const Fault fault = brute_force.check(fair))
    return fmt::format("{}. Answers: {}", *fault, fmt::join(lines, "; "));
  if (std::ranges::adjacent_find(lines) != lines.end()) return "an answer is given twice";
  const auto others = lines_of(trial, statement, depth);
  if (lines == others) return std::nullopt;
  // Open answers may cut the same solutions up in different ways, and brute force has the last word on those.
  if (!fair.is_all || !depth.is_all || !is_ground(fair) || !is_ground(depth)) return brute_force.check(depth);
  return fmt::format("fair search finds {}, and depth-first search {}", fmt::join(lines, "; "),
                     fmt::join(others, "; "));
}

}  // namespace

Fault check_normal_forms(const std::string& text, const std::vector<Subject>& subjects, Tally& tally) {
  Trial trial(text);
  for (const Subject& subject : subjects) {
    const auto engine = subject.make(trial.program());
    for (const Statement& statement : trial.statements()) {
      const std::size_t unknowns = statement.variables.size();
      const Term expected = trial.evaluate(statement.left, unknowns);
      ++tally.statements;
      if (!expected) continue;
      ++tally.conclusive;
      const Term actual = trial.evaluate(*engine, statement.left, unknowns, kSubjectLimits);
      if (text_of(trial, actual, statement) == text_of(trial, expected, statement)) continue;
      if (unknowns == 0 && actual && trial.is_value(expected) && trial.is_value(actual) &&
          trial.can_hold({{Condition::Kind::Join, statement.left, actual}}) != false) {
        continue;
      }
      return fmt::format("`{}`: {} gives {}, and the rewriter {}", trial.source(statement), subject.name,
                         text_of(trial, actual, statement), text_of(trial, expected, statement));
    }
  }
  return std::nullopt;
}

Fault check_instances(const std::string& text, const std::vector<Subject>& subjects, Tally& tally) {
  Trial trial(text);
  for (const Subject& subject : subjects) {
    const auto engine = subject.make(trial.program());
    for (const Statement& statement : trial.statements()) {
      const Term general = trial.evaluate(*engine, statement.left, statement.variables.size(), kSubjectLimits);
      ++tally.statements;
      if (!general) continue;
      ++tally.conclusive;
      for (const std::vector<Term>& values : trial.assignments(statement)) {
        const Term direct = trial.evaluate(Substitution(values).apply(trial.terms(), statement.left));
        const Term in_stages = trial.evaluate(Substitution(values).apply(trial.terms(), general));
        if (!direct || !in_stages || direct == in_stages) continue;
        return fmt::format("`{}`: {} gives {}, which for {} is {} and not {}", trial.source(statement), subject.name,
                           text_of(trial, general, statement), show_answer(trial.program(), statement, {values}),
                           text_of(trial, in_stages, statement), text_of(trial, direct, statement));
      }
    }
  }
  return std::nullopt;
}

Fault check_answers(const std::string& text, const std::vector<Subject>& subjects, bool deterministic, Tally& tally) {
  Trial trial(text);
  std::vector<std::unique_ptr<Evaluator>> engines;
  for (const Subject& subject : subjects) engines.push_back(subject.make(trial.program()));
  for (const Statement& statement : trial.statements()) {
    BruteForce brute_force(trial, statement, deterministic);
    for (std::size_t i = 0; i < subjects.size(); ++i) {
      if (const Fault fault = check_searches(trial, *engines[i], statement, brute_force, tally)) {
        return fmt::format("`{}` on {}: {}", trial.source(statement), subjects[i].name, *fault);
      }
    }
  }
  return std::nullopt;
}

}  // namespace valley::test
