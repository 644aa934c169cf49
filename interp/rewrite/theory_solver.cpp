#include "interp/rewrite/theory_solver.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "interp/rewrite/lazy_solver.hpp"
#include "interp/rewrite/narrowing_modulo.hpp"
#include "interp/rewrite/problem.hpp"
#include "lang/term/match_modulo.hpp"

namespace valley::rewrite {
namespace {

constexpr std::size_t kBytesPerEntry = 400;

/// The search for some ordinary goals of a problem, which are no longer among its own.
struct Delegate {
  Delegate(const Setting& setting, Statement goals, Search search)
      : statement(std::move(goals)), solver(setting, statement, search) {}

  Statement statement;
  LazySolver solver;
};

/// An inference on one goal of a problem, with the results that it has yet to give.
struct Inference {
  Narrowings results;
  std::size_t goal;
  Step step;
};

struct Entry {
  Problem problem;
  std::unique_ptr<Delegate> delegate;
  std::unique_ptr<Inference> inference;
  std::size_t mark = 0;
};

class TheorySolver final : public Answers {
 public:
  TheorySolver(const Setting& setting, const Statement& statement, Search search, Purpose purpose,
               TheoryWatcher* watcher)
      : setting_(setting),
        program_(setting.rules.program()),
        terms_(setting.results),
        statement_(statement),
        search_(search),
        purpose_(purpose),
        watcher_(watcher),
        simplifier_(setting, statement.variables.size()),
        modulo_(simplifier_.modulo()) {}

  std::optional<Answer> next() override {
    if (!std::exchange(started_, true)) add(initial_problem());
    while (!queue_.empty() || start_again()) {
      setting_.budget.check(terms_.bytes() + seen_.size() * kBytesPerEntry + delegated_bytes_);
      Entry entry = std::move(queue_.extract(queue_.begin()).mapped());
      ++turn_;
      if (watcher_ != nullptr) watcher_->on_turn(entry.mark);
      if (is_subsumed(entry.problem.values)) continue;
      if (entry.delegate) {
        resume(std::move(entry));
      } else if (entry.inference) {
        ++entry.problem.depth;
        follow_batch(entry.problem, std::move(*entry.inference));
      } else if (std::optional<Answer> answer = expand(std::move(entry.problem))) {
        return answer;
      }
    }
    return std::nullopt;
  }

 private:
  Problem initial_problem() {
    Problem problem{.unused = static_cast<std::uint32_t>(statement_.variables.size())};
    for (const auto& [kind, left, right] : statement_.conditions) {
      problem.goals.push_back({{kind, modulo_.canonical(left), modulo_.canonical(right)}});
    }
    for (std::uint32_t i = 0; i < problem.unused; ++i) {
      if (is_listed(statement_.variables[i])) problem.values.push_back(terms_.variable(i));
    }
    return problem;
  }

  /// False if the search that has ended was complete.
  bool start_again() {
    const Problem problem = initial_problem();
    if (purpose_ == Purpose::AsEvaluated || is_subsumed(problem.values)) return false;
    while (queue_.empty() && simplifier_.withdraw_trust(statement_.conditions)) {
      if (watcher_ != nullptr) watcher_->on_restart();
      seen_.clear();
      add(problem);
    }
    return !queue_.empty();
  }

  void add(Problem problem) {
    if (!simplifier_.simplify(problem)) return;
    std::vector<Term> parts = problem.values;
    for (const auto& [goal, waits] : problem.goals) {
      parts.push_back(terms_.apply(waits ? builtin::kFalse : builtin::kTrue, {goal.left, goal.right}));
    }
    parts.push_back(terms_.apply(builtin::kList, problem.irreducible));
    if (seen_.insert(terms_.apply(builtin::kList, parts)).second) enqueue({std::move(problem), nullptr});
  }

  void enqueue(Entry entry) {
    if (watcher_ != nullptr) {
      entry.mark =
          entry.delegate || entry.inference ? watcher_->on_more_to_come() : watcher_->on_problem(entry.problem);
    }
    // The depth keeps it fair: only finitely many problems are lighter than a given one.
    std::int64_t weight = entry.problem.depth;
    for (const Subgoal& goal : entry.problem.goals) weight += goal.equation.left.size() + goal.equation.right.size();
    for (const Term value : entry.problem.values) weight += value.size();
    queue_.emplace(search_ == Search::Fair ? weight : -turn_, std::move(entry));
  }

  std::optional<Answer> expand(Problem problem) {
    ++problem.depth;
    const auto first = std::ranges::find(problem.goals, false, &Subgoal::waits);
    if (first == problem.goals.end()) return answer_of(problem);
    const auto index = static_cast<std::size_t>(first - problem.goals.begin());
    if (simplifier_.is_in_theory(first->equation)) {
      infer(problem, index);
    } else {
      delegate(std::move(problem), index);
    }
    return std::nullopt;
  }

  /// Adds all that one inference makes of the goal.
  void infer(const Problem& problem, std::size_t index) {
    const Condition& goal = problem.goals[index].equation;
    if (simplifier_.is_value(goal.left) && simplifier_.is_value(goal.right)) reflect_goal(problem, index);
    bool may_wait = false;
    visit_positions(terms_.apply(builtin::kEqual, {goal.left, goal.right}), [&](Term part, const Position& position) {
      if (position.empty()) return true;
      if (!part.is_application()) return false;
      // Simplification has left it in normal form, and a long sum is costly to unify.
      if (part.is_ground() && modulo_.theories().is_sum(part) && !simplifier_.may_choose(part)) return false;
      if (program_.signature[part.symbol()].builtin == Builtin::None) {
        may_wait = !narrow_at(problem, index, part, position) || may_wait;
        return true;
      }
      if (position == Position{0} && apply_builtin(problem, index)) return false;
      const bool has_calls = !std::ranges::all_of(part.arguments(), [&](Term t) { return simplifier_.is_value(t); });
      may_wait = may_wait || (!has_calls && !part.is_ground());
      return has_calls;
    });
    if (!may_wait) return;
    Problem waiting = problem;
    waiting.goals[index].waits = true;
    add(std::move(waiting));
  }

  void reflect_goal(const Problem& problem, std::size_t index) {
    const Condition& goal = problem.goals[index].equation;
    if (!modulo_.theories().is_empty()) {
      follow_batch(problem, {Narrowings::reflect(modulo_, goal, problem.unused), index, {.kind = Step::Kind::Unify}});
    } else if (const auto reflected = reflect(goal)) {
      follow(problem, index, *reflected, {.kind = Step::Kind::Unify});
    }
  }

  /// False if the call has an `otherwise` rule, which must wait for evaluation to apply it.
  bool narrow_at(const Problem& problem, std::size_t index, Term call, const Position& position) {
    const Definition& definition = setting_.rules.definition(call.symbol());
    for (const LinearRule& clause : definition.ordinary) narrow_by(problem, index, *clause.source, position);
    const Term wanted = problem.goals[index].equation.right;
    const auto is_no_use = [&](const LinearRule& clause) {
      const Term result = clause.source->right;
      return position == Position{0} && result != wanted && is_constant(result) && is_constant(wanted);
    };
    return std::ranges::all_of(definition.otherwise, is_no_use) ||
           (position == Position{0} && follow_otherwise(problem, index));
  }

  void narrow_by(const Problem& problem, std::size_t index, const Rule& rule, const Position& position) {
    const Condition& goal = problem.goals[index].equation;
    const Step step{.rule = &rule, .position = position};
    if (modulo_.theories().is_empty()) {
      if (const auto narrowed = narrow(terms_, goal, position, rule, problem.unused))
        follow(problem, index, *narrowed, step);
      return;
    }
    // Unless the rules agree, it matters whether a variable takes the rest of a sum or leaves it.
    const bool extends = needs_extension(modulo_, rule) ||
                         (modulo_.theories().is_sum(rule.left) && simplifier_.chooses_at_root(rule.left));
    for (const bool extended : {false, true}) {
      if (extended && !extends) continue;
      follow_batch(problem, {Narrowings::narrow(modulo_, goal, position, rule, extended, problem.unused), index, step});
    }
  }

  bool is_constant(Term term) const {
    return term.is_literal() || (term.is_application() && term.arity() == 0 && program_.is_free(term.symbol()));
  }

  /// Simplification leaves alone a call that may choose, so this sees to its `otherwise` rules. False if they must
  /// wait.
  bool follow_otherwise(const Problem& problem, std::size_t index) {
    const Term call = problem.goals[index].equation.left;
    if (!simplifier_.chooses_at_root(call)) return false;
    const Simplifier::Fit fit = simplifier_.fit_of_ordinary_rules(call);
    if (fit == Simplifier::Fit::Sure) return true;
    const std::vector<LinearRule>& fallbacks = setting_.rules.definition(call.symbol()).otherwise;
    if (fit == Simplifier::Fit::None &&
        (call.is_ground() || simplifier_.normal_form(call, problem.unused, false) != call)) {
      for (const LinearRule& clause : fallbacks) narrow_by(problem, index, *clause.source, {0});
      return true;
    }
    // Only evaluation can tell that all conditions fail, and it gives one result.
    const auto chooses = [&](const LinearRule& clause) { return simplifier_.may_choose(clause.source->right); };
    if (!call.is_ground() || setting_.rules.may_choose(call) || std::ranges::any_of(fallbacks, chooses)) return false;
    Problem evaluated = problem;
    Term& value = evaluated.goals[index].equation.left = simplifier_.normal_form(call, problem.unused, true);
    if (simplifier_.is_value(value)) add(std::move(evaluated));
    return true;
  }

  /// What does not fit one batch waits for another turn.
  void follow_batch(const Problem& problem, Inference inference) {
    for (const Narrowed& result : inference.results.next()) follow(problem, inference.goal, result, inference.step);
    if (inference.results.is_exhausted()) return;
    enqueue({problem, nullptr, std::make_unique<Inference>(std::move(inference))});
  }

  /// The steps that simplification leaves out because they may choose: `a ? b`, and applying a function value.
  bool apply_builtin(const Problem& problem, std::size_t index) {
    const auto& [kind, call, other] = problem.goals[index].equation;
    std::vector<Term> results;
    if (call.is(builtin::kChoice)) {
      results = {call[0], call[1]};
    } else if (program_.signature[call.symbol()].builtin == Builtin::Apply && call[0].is_application() &&
               program_.is_free(call[0].symbol())) {
      std::vector<Term> arguments(call[0].arguments().begin(), call[0].arguments().end());
      arguments.insert(arguments.end(), call.arguments().begin() + 1, call.arguments().end());
      results = {terms_.apply(program_.signature[call[0].symbol()].target, arguments)};
    }
    for (const Term result : results) {
      follow(problem, index, {.goals = {{kind, result, other}}},
             {.kind = Step::Kind::Builtin, .symbol = call.symbol(), .position = {0}});
    }
    return !results.empty();
  }

  void follow(const Problem& parent, std::size_t index, const Narrowed& inference, Step step) {
    ++setting_.budget.usage.steps;
    ++setting_.budget.usage.choices;
    Problem problem = parent;
    const auto place = problem.goals.erase(problem.goals.begin() + static_cast<std::ptrdiff_t>(index));
    std::vector<Subgoal> goals;
    for (const Condition& goal : inference.goals) goals.push_back({goal});
    problem.goals.insert(place, goals.begin(), goals.end());
    step.unifier = bind(problem, inference.unifier);
    problem.unused = std::max(problem.unused, inference.unused);
    if (watcher_ != nullptr) watcher_->on_inference(step);
    if (setting_.tracer) {
      const Condition& shown = inference.goals.empty() ? parent.goals[index].equation : inference.goals.back();
      step.term = inference.unifier.resolve(terms_, shown.left);
      step.other = inference.unifier.resolve(terms_, shown.right);
      setting_.tracer(step);
    }
    add(std::move(problem));
  }

  /// Gives what the unifier does to the problem's own variables.
  std::vector<Binding> bind(Problem& problem, const Substitution& unifier) {
    simplifier_.instantiate(problem, unifier);
    for (Term& term : problem.irreducible) term = modulo_.canonical(unifier.resolve(terms_, term));
    std::vector<Binding> bindings;
    for (std::uint32_t variable = 0; variable < problem.unused; ++variable) {
      if (!unifier[variable]) continue;
      bindings.push_back({terms_.variable(variable), modulo_.canonical(unifier.resolve(terms_, unifier[variable]))});
      const Term image = bindings.back().image;
      if (std::ranges::count(problem.irreducible, image) == 0) problem.irreducible.push_back(image);
    }
    return bindings;
  }

  /// Hands over the goal at `index`, along with the ordinary goals that wait before it.
  void delegate(Problem problem, std::size_t index) {
    Statement statement{.kind = Statement::Kind::Solve, .variables = statement_.variables};
    statement.variables.resize(problem.unused);
    for (Variable& variable : statement.variables) variable.name = "listed";
    std::vector<Subgoal> kept;
    for (std::size_t i = 0; i < problem.goals.size(); ++i) {
      Condition goal = problem.goals[i].equation;
      if (i <= index && !simplifier_.is_in_theory(goal)) {
        goal.kind = Condition::Kind::Join;
        statement.conditions.push_back(goal);
      } else {
        kept.push_back(problem.goals[i]);
      }
    }
    problem.goals = std::move(kept);
    enqueue({std::move(problem), std::make_unique<Delegate>(setting_, std::move(statement), search_)});
  }

  void resume(Entry entry) {
    LazySolver& solver = entry.delegate->solver;
    const std::size_t before = solver.bytes();
    const std::optional<Answer> answer = solver.resume();
    delegated_bytes_ = std::max(delegated_bytes_ + solver.bytes(), before) - before;
    if (answer) add(combine(entry.problem, *answer));
    if (solver.is_over()) {
      delegated_bytes_ -= std::min(delegated_bytes_, solver.bytes());
      return;
    }
    ++entry.problem.depth;
    enqueue(std::move(entry));
  }

  Problem combine(Problem problem, const Answer& answer) {
    // An open variable of the answer goes back to being the variable that has it as its value, where there is one.
    Substitution renaming;
    for (std::uint32_t variable = problem.unused; variable-- > 0;) {
      const Term value = answer.values[variable];
      if (value.is_variable()) renaming.bind(value.variable(), terms_.variable(variable));
    }
    std::uint32_t unused = problem.unused;
    const auto renamed = [&](Term term) {
      return map_variables(terms_, term, [&](Term open) {
        if (!renaming[open.variable()]) renaming.bind(open.variable(), terms_.variable(unused++));
        return renaming[open.variable()];
      });
    };
    Substitution unifier;
    for (std::uint32_t variable = 0; variable < problem.unused; ++variable) {
      const Term image = renamed(answer.values[variable]);
      if (image != terms_.variable(variable)) unifier.bind(variable, image);
    }
    bind(problem, unifier);
    std::vector<Subgoal> waiting;
    for (const auto& [kind, left, right] : answer.constraints) {
      waiting.push_back({{kind, renamed(left), renamed(right)}, true});
    }
    problem.goals.insert(problem.goals.begin(), waiting.begin(), waiting.end());
    problem.unused = unused;
    return problem;
  }

  /// Numbers the variables in order of appearance. That can move summands, and then it is done again.
  Term numbered(Term term) {
    constexpr int kRounds = 4;
    for (int round = 0;; ++round) {
      std::unordered_map<Term, Term> open;
      term = map_variables(terms_, term, [&](Term variable) {
        return open.try_emplace(variable, terms_.variable(open.size())).first->second;
      });
      const Term sorted = modulo_.canonical(term);
      if (sorted == term || round == kRounds) return term;
      term = sorted;
    }
  }

  /// If a value may have several normal forms, the goals may need another than the first. It then stays as it is.
  std::vector<Term> values_in_normal_form(const Problem& problem) {
    std::vector<Term> values;
    bool is_sure = true;
    for (const Term value : problem.values) {
      values.push_back(simplifier_.normal_form(value, problem.unused, false));
      is_sure = is_sure && (values.back() == value || !simplifier_.is_value(value) || !simplifier_.is_in_doubt(value));
    }
    return is_sure || is_solution(values, problem.unused) ? values : problem.values;
  }

  /// True only if both sides of each of the statement's goals evaluate to one term.
  bool is_solution(std::span<const Term> values, std::uint32_t unused) {
    Substitution images;
    auto value = values.begin();
    for (std::uint32_t i = 0; i < statement_.variables.size(); ++i) {
      images.bind(i, is_listed(statement_.variables[i]) ? *value++ : terms_.variable(unused++));
    }
    const auto result = [&](Term side) {
      return simplifier_.normal_form(modulo_.canonical(images.apply(terms_, side)), unused, false);
    };
    return std::ranges::all_of(statement_.conditions,
                               [&](const Condition& goal) { return result(goal.left) == result(goal.right); });
  }

  std::optional<Answer> answer_of(const Problem& problem) {
    std::vector<Term> parts = values_in_normal_form(problem);
    if (!std::ranges::all_of(parts, [&](Term value) { return simplifier_.is_value(value); })) return std::nullopt;
    for (const auto& [goal, waits] : problem.goals) parts.insert(parts.end(), {goal.left, goal.right});
    const std::span<const Term> all = numbered(terms_.apply(builtin::kList, parts)).arguments();
    const std::span<const Term> values = all.first(problem.values.size());
    Answer answer{.values = {values.begin(), values.end()}};
    for (std::size_t i = values.size(); i < all.size(); i += 2) {
      answer.constraints.push_back({Condition::Kind::Join, all[i], all[i + 1]});
    }
    if (is_subsumed(answer.values) || !given_.insert(terms_, answer)) return std::nullopt;
    if (answer.constraints.empty()) general_.push_back(modulo_.canonical(terms_.apply(builtin::kList, answer.values)));
    return answer;
  }

  bool is_subsumed(const std::vector<Term>& values) {
    const Term all = modulo_.canonical(terms_.apply(builtin::kList, values));
    return std::ranges::any_of(general_, [&](Term answer) {
      Substitution matcher;
      return modulo_.theories().is_empty() ? match(answer, all, matcher) : match(modulo_, answer, all, matcher);
    });
  }

  Setting setting_;
  const Program& program_;
  TermStore& terms_;
  const Statement& statement_;
  Search search_;
  Purpose purpose_;
  TheoryWatcher* watcher_;
  Simplifier simplifier_;
  const Modulo& modulo_;

  /// The lowest key comes first, and of equal keys the oldest.
  std::multimap<std::int64_t, Entry> queue_;
  std::int64_t turn_ = 0;
  bool started_ = false;
  std::size_t delegated_bytes_ = 0;
  std::unordered_set<Term> seen_;
  AnswerSet given_;
  /// The values of the answers that have no constraints, each packed into one term.
  std::vector<Term> general_;
};

}  // namespace

std::unique_ptr<Answers> make_theory_solver(const Setting& setting, const Statement& statement, Search search,
                                            Purpose purpose, TheoryWatcher* watcher) {
  return std::make_unique<TheorySolver>(setting, statement, search, purpose, watcher);
}

}  // namespace valley::rewrite
