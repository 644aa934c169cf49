#include "interp/check/termination/termination.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <utility>

#include "interp/check/functionals.hpp"
#include "interp/check/termination/direct.hpp"
#include "interp/check/termination/loops.hpp"
#include "interp/check/termination/refinement.hpp"
#include "interp/check/termination/schedule.hpp"
#include "interp/check/termination/size_change.hpp"
#include "interp/check/termination/uncurrying.hpp"
#include "interp/check/wording.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kMostPairsBySize = 120;
constexpr std::size_t kMostCallsBySizes = 16;
constexpr std::size_t kMostOverlappingRules = 60;
constexpr std::size_t kMostPairsToRefine = 80;
constexpr int kRefinementRounds = 4;
/// In the units of a Meter.
constexpr std::uint64_t kRefinementWork = 60'000'000;

struct Task {
  Problem problem;
  /// The place in the schedule of the next technique.
  std::size_t next = 0;
  /// How far a loop was searched for, in this problem or one that held it.
  std::size_t unfolded = 0;
  std::optional<Loop> loop;
};

/// An attempt to solve some problems. What is left of them is in `tasks` at all times.
struct Attempt {
  std::list<Task> tasks;
  std::vector<Reason> reasons;
  Technique::Cost most = Technique::Cost::High;
  /// Whether its pairs are those of the program, and so may be searched for loops.
  bool is_original = false;
  bool may_refine = false;

  void add(std::vector<Problem> problems) {
    for (Problem& problem : problems) tasks.push_back({std::move(problem)});
  }
};

class TerminationProver {
 public:
  TerminationProver(Analysis& analysis, Effort effort)
      : analysis_(analysis), system_(analysis.system), effort_(effort), marks_(system_), orienter_(system_, marks_) {}

  Termination run(std::span<const RuleId> rules, Conditions conditions) {
    Termination result;
    try {
      start(rules, conditions);
      work(main_);
    } catch (const LimitReached& reached) {
      result.limit = reached.limit;
    }
    if (!is_started_) doubts_ = {{.functions = heads_of(rules)}};
    result.reasons = std::move(main_.reasons);
    result.doubts = std::move(doubts_);
    for (const Task& task : main_.tasks) result.doubts.push_back(doubt_of(task, result.limit.has_value()));
    for (const Doubt& doubt : result.doubts) {
      for (const SymbolId function : doubt.functions) result.in_doubt.insert(function);
    }
    result.in_doubt = system_.callers(std::move(result.in_doubt));
    return result;
  }

 private:
  bool is_valley() const { return system_.source().notation == Notation::Valley; }

  void start(std::span<const RuleId> rules, Conditions conditions) {
    conditions_ = conditions;
    unravelling_ = unravel(system_, rules, conditions);
    for (const RuleId rule : unravelling_.searching) {
      const Arrow& first = *std::ranges::find(unravelling_.rules, rule, &Arrow::source);
      const Move move{{}, first};
      doubts_.push_back({Doubt::Kind::Search,
                         {system_.head_of(rule)},
                         {{rule, {}}},
                         replay(system_, analysis_.stepper, unravelling_, first.left, {&move, 1})});
      has_loop_ = has_loop_ || doubts_.back().loop;
    }
    std::vector<SymbolId> open = open_to_callbacks(system_).members();
    const std::vector<SymbolId> heads = heads_of(rules);
    std::erase_if(open, [&](SymbolId symbol) { return !std::ranges::binary_search(heads, symbol); });
    if (!open.empty()) doubts_.push_back({Doubt::Kind::Callback, std::move(open)});
    const std::vector<SymbolId> knots = self_applying(system_).members();
    if (!knots.empty()) doubts_.push_back({Doubt::Kind::SelfApplication, knots});
    trs_ = std::make_shared<const Trs>(system_, unravelling_.rules);
    const bool is_full = effort_ == Effort::Full;
    main_ = {
        .most = is_full ? Technique::Cost::High : Technique::Cost::Low, .is_original = is_full, .may_refine = is_full};
    main_.add(initial_problems(system_, marks_, trs_));
    is_started_ = true;
  }

  /// Every problem gets the cheap techniques before any gets a dear one.
  void work(Attempt& attempt) {
    for (std::size_t place = 0; place < schedule().size(); ++place) {
      if (schedule()[place].kind == Technique::Kind::WholeSystem && &attempt == &main_) treat_whole_system();
      for (auto task = attempt.tasks.begin(); task != attempt.tasks.end();) {
        if (task->next > place || task->loop) {
          ++task;
        } else if (auto parts = apply(schedule()[task->next++], *task, attempt)) {
          const auto after = std::next(task);
          for (Problem& part : *parts)
            attempt.tasks.insert(after, {.problem = std::move(part), .unfolded = task->unfolded});
          task = attempt.tasks.erase(task);
        }
      }
    }
  }

  bool is_worth_trying(const Technique& technique, const Task& task, const Attempt& attempt) const {
    // Once there is a loop the answer is known, and the rest only adds to the report.
    if (has_loop_ && !is_valley()) return technique.kind == Technique::Kind::SizeChange;
    // Orders know nothing of arithmetic.
    const auto computes = [&](const Arrow& pair) {
      return has_subterm(pair.right, [&](Term part) { return system_.is_arithmetic(part); });
    };
    if (technique.cost == Technique::Cost::Low) return true;
    if (technique.cost > attempt.most || (has_loop_ && technique.cost == Technique::Cost::High)) return false;
    return std::ranges::none_of(task.problem.pairs, computes);
  }

  std::optional<std::vector<Problem>> apply(const Technique& technique, Task& task, Attempt& attempt) {
    if (!is_worth_trying(technique, task, attempt)) return std::nullopt;
    switch (technique.kind) {
      case Technique::Kind::SizeChange: return by_size_change(task.problem, attempt);
      case Technique::Kind::Orientation: return by_orientation(task.problem, technique.method, attempt);
      case Technique::Kind::Refinement: return by_refinement(task.problem, attempt);
      case Technique::Kind::WholeSystem: return by_reduction_order(task.problem, attempt);
      case Technique::Kind::Loops: break;
    }
    if (!attempt.is_original || technique.unfoldings <= task.unfolded) return std::nullopt;
    task.unfolded = technique.unfoldings;
    task.loop = find_loop(system_, analysis_.stepper, unravelling_, marks_, task.problem, task.unfolded);
    has_loop_ = has_loop_ || task.loop;
    return std::nullopt;
  }

  std::optional<std::vector<Problem>> by_size_change(const Problem& problem, Attempt& attempt) {
    const auto has_theory = [&](const Arrow& pair) { return system_.has_theory(pair.left); };
    if (problem.pairs.size() > kMostPairsBySize || std::ranges::any_of(problem.pairs, has_theory)) return std::nullopt;
    const auto is_auxiliary = [&](SymbolId symbol) {
      return unravelling_.tests.contains(symbol) || system_.is_lifted(symbol) ||
             system_[symbol].builtin != Builtin::None;
    };
    const std::vector<Call> calls = calls_of(analysis_, marks_, problem, is_auxiliary);
    const std::vector<SymbolId> functions = functions_of(problem);
    const bool is_mutual = names_of_owners(system_, functions).size() > 1;
    std::optional<std::string> reason = ends_by_size_change(analysis_, calls, Insight::Structure, is_mutual);
    const bool is_structural = reason.has_value();
    // Values are those of the program's own rules. Where those are many and overlap, they have none.
    const bool is_functional = is_valley() || trs_->is_innermost() || trs_->rules().size() <= kMostOverlappingRules;
    const bool has_values =
        conditions_ == Conditions::Tested && &attempt == &main_ && problem.trs == trs_ && is_functional;
    if (!reason && has_values) reason = ends_by_size_change(analysis_, calls, Insight::Values, is_mutual);
    if (!reason && has_values && calls.size() <= kMostCallsBySizes)
      reason = ends_by_size_change(analysis_, calls, Insight::Sizes, is_mutual);
    if (!reason) return std::nullopt;
    if (!is_structural && std::ranges::any_of(calls, [](const Call& call) { return !call.failures.empty(); })) {
      *reason += ", if it is given no stuck call";
    }
    attempt.reasons.push_back({functions, std::move(*reason)});
    return std::vector<Problem>();
  }

  std::optional<std::vector<Problem>> by_orientation(const Problem& problem, const Method& method, Attempt& attempt) {
    std::optional<Orientation> found = orienter_.orient_pairs(problem, method);
    if (!found) return std::nullopt;
    const std::string_view noun = problem.is_of_extensions ? "extended rule" : "call";
    attempt.reasons.push_back({functions_of(problem), progress(*found, noun, method), std::move(found->phrases)});
    return without(problem, found->is_strict);
  }

  /// Modulo AC these orders are stronger than those made for pairs.
  std::optional<std::vector<Problem>> by_reduction_order(const Problem& problem, Attempt& attempt) {
    if (&attempt != &main_ || !system_.has_theories()) return std::nullopt;
    SymbolSet roots;
    for (const Arrow& pair : problem.pairs) roots.insert(marks_.unmark(pair.left.symbol()));
    const std::vector<Arrow> rules = rules_reached(*problem.trs, std::move(roots));
    const auto order =
        rules.size() < trs_->rules().size() ? find_reduction_order(system_, orienter_, rules) : std::nullopt;
    if (!order) return std::nullopt;
    attempt.reasons.push_back(
        {functions_of(problem), "every rule that is used gets smaller in a reduction order", {*order}});
    return std::vector<Problem>();
  }

  static std::string progress(const Orientation& found, std::string_view noun, const Method& method) {
    const auto strict = static_cast<std::size_t>(std::count(found.is_strict.begin(), found.is_strict.end(), true));
    if (strict == found.is_strict.size()) return fmt::format("every {} left gets smaller in {}", noun, method.name);
    return fmt::format("{} of {} {} smaller, and none larger, in {}", strict, counted(found.is_strict.size(), noun),
                       strict == 1 ? "gets" : "get", method.name);
  }

  /// Refinement can make a problem larger without end, so its result is kept only if that is solved.
  std::optional<std::vector<Problem>> by_refinement(const Problem& problem, Attempt& attempt) {
    if (!attempt.may_refine || !problem.trs->is_plain()) return std::nullopt;
    Attempt refined{.most = Technique::Cost::Low};
    refined.add({problem});
    const std::uint64_t limit = system_.meter().work() + kRefinementWork;
    for (int round = 0; round < kRefinementRounds; ++round) {
      for (const Refinement refinement :
           {Refinement::Instantiation, Refinement::ForwardInstantiation, Refinement::Narrowing}) {
        refine_all(refined, refinement);
      }
      work(refined);
      if (refined.tasks.empty() || system_.meter().work() > limit) break;
    }
    if (!refined.tasks.empty()) return std::nullopt;
    for (Reason& reason : refined.reasons) attempt.reasons.push_back(std::move(reason));
    return std::vector<Problem>();
  }

  void refine_all(Attempt& attempt, Refinement refinement) {
    for (Task& task : std::exchange(attempt.tasks, {})) {
      std::optional<std::vector<Problem>> parts = refine(system_, task.problem, refinement, kMostPairsToRefine);
      if (!parts) {
        attempt.tasks.push_back(std::move(task));
        continue;
      }
      const char* verb = refinement == Refinement::Narrowing ? "narrowed" : "instantiated";
      attempt.reasons.push_back({functions_of(task.problem), fmt::format("the calls are {}, which leaves {}", verb,
                                                                         counted(parts->size(), "group"))});
      attempt.add(std::move(*parts));
    }
  }

  void treat_whole_system() {
    if (main_.tasks.empty() || has_loop_ || effort_ == Effort::Brief) return;
    // A program's functions are best explained one by one, and few of them fit a single order.
    if (is_valley() && !trs_->is_plain() && !system_.has_theories()) return;
    if (const std::optional<std::string> order = find_reduction_order(system_, orienter_, trs_->rules())) {
      main_.reasons = {{{}, "every rule gets smaller in a reduction order", {*order}}};
      return main_.tasks.clear();
    }
    if (by_uncurrying()) return main_.tasks.clear();
    std::vector<Reason> reasons;
    const std::shared_ptr<const Trs> rest = without_decreasing_rules(trs_, reasons);
    if (rest == trs_) return;
    std::vector<Problem> problems = initial_problems(system_, marks_, rest);
    main_.tasks.clear();
    main_.add(std::move(problems));
    main_.reasons = std::move(reasons);
  }

  bool by_uncurrying() {
    std::optional<Uncurried> uncurried = trs_->is_plain() ? uncurry(system_, *trs_) : std::nullopt;
    if (!uncurried) return false;
    Attempt attempt{.most = Technique::Cost::Medium, .may_refine = true};
    attempt.reasons.push_back({{},
                               fmt::format("`{}` is read as application, and the rules are uncurried",
                                           orienter_.name_of(uncurried->application))});
    const auto trs = std::make_shared<const Trs>(system_, std::move(uncurried->rules));
    attempt.add(initial_problems(system_, marks_, without_decreasing_rules(trs, attempt.reasons)));
    work(attempt);
    if (attempt.tasks.empty()) main_.reasons = std::move(attempt.reasons);
    return attempt.tasks.empty();
  }

  std::shared_ptr<const Trs> without_decreasing_rules(std::shared_ptr<const Trs> trs, std::vector<Reason>& reasons) {
    for (const Method& method : methods_for_rules()) {
      while (std::optional<Orientation> found = orienter_.orient_rules(*trs, method)) {
        std::vector<Arrow> rest;
        for (std::size_t i = 0; i < trs->rules().size(); ++i) {
          if (!found->is_strict[i]) rest.push_back(trs->rules()[i]);
        }
        reasons.push_back({{}, progress(*found, "rule", method), std::move(found->phrases)});
        trs = std::make_shared<const Trs>(system_, std::move(rest));
      }
    }
    return trs;
  }

  std::vector<SymbolId> heads_of(std::span<const RuleId> rules) const {
    SymbolSet heads;
    for (const RuleId rule : rules) heads.insert(system_.head_of(rule));
    return heads.members();
  }

  std::vector<SymbolId> functions_of(const Problem& problem) const {
    std::vector<RuleId> sources;
    for (const Arrow& pair : problem.pairs) sources.push_back(pair.source);
    return heads_of(sources);
  }

  Doubt doubt_of(const Task& task, bool is_out_of_time) {
    Doubt doubt{.functions = functions_of(task.problem), .loop = task.loop};
    if (!is_out_of_time) blame_function_values(task.problem, doubt);
    for (const Arrow& pair : task.problem.pairs) {
      const Term call = marks_.unmark(pair.right);
      const bool is_written = !unravelling_.tests.contains(call.symbol()) && !system_.is_lifted(call.symbol()) &&
                              !system_.is_built_in(pair.source);
      if (is_written) doubt.calls.emplace_back(pair.source, call);
    }
    return doubt;
  }

  /// `map` is not at fault for a cycle through the function that it is given.
  void blame_function_values(const Problem& problem, Doubt& doubt) {
    std::vector<bool> applies;
    for (const Arrow& pair : problem.pairs)
      applies.push_back(system_[system_.head_of(pair.source)].kind == SymbolKind::Closure);
    if (std::find(applies.begin(), applies.end(), true) == applies.end()) return;
    Attempt rest{.most = Technique::Cost::Low};
    rest.add(without(problem, applies));
    try {
      work(rest);
    } catch (const LimitReached&) {
      return;
    }
    std::erase_if(doubt.functions, [&](SymbolId id) { return system_[id].kind != SymbolKind::Closure; });
    for (const Task& task : rest.tasks) {
      for (const SymbolId function : functions_of(task.problem)) doubt.functions.push_back(function);
    }
  }

  Analysis& analysis_;
  System& system_;
  Effort effort_;
  Conditions conditions_ = Conditions::Tested;
  Marks marks_;
  Orienter orienter_;
  Unravelling unravelling_;
  std::shared_ptr<const Trs> trs_;
  Attempt main_;
  /// Those that are not about pairs.
  std::vector<Doubt> doubts_;
  bool is_started_ = false;
  bool has_loop_ = false;
};

}  // namespace

Termination prove_termination(Analysis& analysis, std::span<const RuleId> rules, Effort effort, Conditions conditions) {
  return TerminationProver(analysis, effort).run(rules, conditions);
}

}  // namespace valley::check
