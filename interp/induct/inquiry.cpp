#include "interp/induct/inquiry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "interp/induct/checker.hpp"
#include "interp/induct/counterexample.hpp"
#include "interp/induct/search.hpp"
#include "interp/induct/show_proof.hpp"
#include "interp/induct/stand_ins.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {
namespace {

/// In the first round. Each later one has twice as much.
constexpr std::uint64_t kTestingWork = 60'000;
constexpr std::uint64_t kNarrowingSteps = 200'000;
/// At this rate, narrowing takes about as long as the search for a proof.
constexpr std::uint64_t kStepsPerProofWork = 2;
/// Where backjumping helps it does so soon, so it takes only a small part of that.
constexpr std::uint64_t kJumpingShare = 4, kMostJumpingWork = 6'000'000;
constexpr std::uint64_t kLargestScaling = std::uint64_t{1} << 30U;
/// Tests keep all that they compute, so they stop growing.
constexpr std::uint64_t kMostTestingWork = 2'000'000;
/// Where evaluation tells the sides apart but overlapping rules may join them, a proof is sought for so many rounds.
constexpr int kRoundsAgainstEvaluation = 2;
constexpr std::size_t kMostNamed = 3;
constexpr std::size_t kMostFactsShown = 10;
constexpr std::size_t kLongestValue = 1U << 20U;

}  // namespace

class Inquiry::Rounds {
 public:
  Rounds(const Program& program, const Statement& claim, EarlierResults earlier, MakeEvaluator make_evaluator,
         Budget& budget)
      : program_(program),
        claim_(claim),
        earlier_(earlier),
        make_evaluator_(std::move(make_evaluator)),
        budget_(budget) {}

  State start() try {
    problem_ = specialise(program_, claim_, earlier_, budget_);
    meter_.emplace(budget_, problem_->theory.terms);
    refuter_.emplace(*problem_, make_evaluator_, budget_, *meter_);
    search_.emplace(problem_->claim, problem_->theory, *meter_);
    return State::Open;
  } catch (const Unsuitable& obstacle) {
    verdict_ = {obstacle.what()};
    return State::GivenUp;
  }

  State advance() {
    seek_counterexample();
    const bool is_confluent = problem_->theory.is_confluent;
    if (refuter_->found() && is_confluent) return State::Disproved;
    // Without confluence, the sides may be equal by other steps than those that evaluation takes.
    if (has_distinct_values() || (refuter_->found() && ++doubtful_rounds_ > kRoundsAgainstEvaluation))
      return State::GivenUp;
    const std::uint64_t work = meter_->work();
    if (!search_->is_exhausted() && search_->advance()) return accept(search_->theorems());
    proof_work_ += meter_->work() - work;
    if (refuter_->common_form() && is_confluent) return accept_evaluation();
    const bool may_refute = is_confluent && !refuter_->is_exhausted();
    return search_->is_exhausted() && !may_refute ? State::GivenUp : State::Open;
  }

  bool needs_completion() const { return !problem_ || !problem_->theory.is_confluent; }

  bool is_false_as_evaluated() {
    if (!refuter_) return false;
    try {
      if (refuter_->tested() == 0) refuter_->test(kTestingWork);
    } catch (const LimitReached& reached) {
      if (reached.limit == Limit::Interrupt) throw;
    } catch (const TooDeep&) {
      return false;
    }
    return has_distinct_values();
  }

  std::vector<std::string> explain() const {
    if (!verdict_.empty() || !search_) return verdict_;
    if (refuter_->found()) return explain(*refuter_->found());
    std::vector<std::string> lines = empty_types();
    if (refuter_->tested() > 0 || !refuter_->is_exhausted()) lines.push_back(tested());
    if (search_->impasse()) explain(*search_->impasse(), lines);
    if (!problem_->doubt.empty()) lines.push_back(problem_->doubt + ", so constructors are not taken to be distinct");
    if (const std::vector<std::string> names = partial_functions(); !names.empty()) {
      lines.push_back(fmt::format("{} {} not shown to be total and terminating: see `check`", fmt::join(names, ", "),
                                  names.size() == 1 ? "is" : "are"));
    }
    return lines;
  }

  Assignment counterexample() const {
    Namer namer(*problem_, problem_->names);
    return assignment(refuter_->found()->values, namer);
  }

 private:
  void seek_counterexample() {
    refuter_->test(std::min(kTestingWork * scaling_, kMostTestingWork));
    const std::uint64_t steps = std::max(kNarrowingSteps * scaling_, kStepsPerProofWork * proof_work_);
    // Most claims that get a proof have it after the first round, so that one does without backjumping.
    const std::uint64_t for_jumping = scaling_ == 1 ? 0 : steps / kJumpingShare;
    refuter_->narrow(steps - for_jumping);
    if (for_jumping > 0) refuter_->backjump(std::min(for_jumping, kMostJumpingWork));
    scaling_ = std::min(2 * scaling_, kLargestScaling);
  }

  bool has_distinct_values() const { return refuter_->found() && refuter_->found()->difference == Difference::Values; }

  State accept(const std::vector<Theorem>& theorems) {
    Theory& theory = problem_->theory;
    if (theory.key_of(theory.laws[theorems.back().place]) != theory.key_of(problem_->claim) ||
        !replays(theorems, theory, *meter_)) {
      verdict_ = {"the checker refused the proof that was found"};
      return State::GivenUp;
    }
    verdict_ = empty_types();
    std::ranges::move(show_proof(*problem_, theorems), std::back_inserter(verdict_));
    return State::Proved;
  }

  /// A computation that is too long for a chain.
  State accept_evaluation() {
    verdict_ = {"goal: " + Namer(*problem_).text(problem_->claim),
                "  by evaluation: both sides give " + *refuter_->common_form()};
    return State::Proved;
  }

  /// A note for each variable that can hold none of the values that the user may have in mind.
  std::vector<std::string> empty_types() const {
    const Theory& theory = problem_->theory;
    const std::vector<bool> is_inhabited = inhabited_sorts(theory);
    const auto is_empty = [&](SortId sort) {
      return !is_inhabited[sort] && theory.sorts[sort].kind == Sort::Kind::Data;
    };
    std::vector<std::string> notes;
    for (const Term variable : problem_->claim.variables) {
      const SortId sort = theory.sort_of(variable);
      const std::vector<SortId>& parts = theory.sorts[sort].parts;
      const auto part = std::ranges::find_if(parts, is_empty);
      if (!is_empty(sort) && part == parts.end()) continue;
      const std::string type =
          quote(show_type(problem_->program.signature, theory.sorts[is_empty(sort) ? sort : *part].type));
      const std::string name = quote(problem_->names[place_of(variable)]);
      notes.push_back(
          is_inhabited[sort]
              ? fmt::format("note: {} has no finite values, so {} is taken to hold none", type, name)
              : fmt::format("note: {} has no finite values, so {} stands for nothing and any claim about it holds",
                            type, name));
    }
    return notes;
  }

  /// The variables that are not as they were.
  Assignment assignment(const Binding& values, Namer& namer) const {
    Assignment pairs;
    for (const Term variable : problem_->claim.variables) {
      const Term value = values[place_of(variable)];
      if (value == variable) continue;
      namer.name_parts(variable, value);
      pairs.emplace_back(problem_->names[place_of(variable)], namer.text(value, kLongestValue));
    }
    return pairs;
  }

  /// `x = [], y = 1`.
  std::string bindings(const Binding& values, Namer& namer) const {
    std::string text;
    for (const auto& [name, value] : assignment(values, namer))
      text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name, value);
    return text;
  }

  std::vector<std::string> explain(const Counterexample& found) const {
    Namer namer(*problem_, problem_->names);
    std::vector<std::string> lines;
    if (!problem_->doubt.empty()) lines.push_back("evaluation tells the sides apart, but " + problem_->doubt);
    if (!found.values.empty()) lines.push_back(bindings(found.values, namer));
    lines.insert(lines.end(), {"left:  " + found.left, "right: " + found.right});
    if (found.difference == Difference::Stuck) lines.emplace_back("a call is stuck: no rule applies to it");
    return lines;
  }

  void explain(const Impasse& impasse, std::vector<std::string>& lines) const {
    Namer namer(*problem_, problem_->names);
    const std::string where = bindings(impasse.instance, namer);
    lines.push_back(where.empty() ? "stuck at" : fmt::format("stuck in the case {}, at", where));
    lines.push_back("  " + namer.text(Law{.left = impasse.subgoal.left, .right = impasse.subgoal.right}));
    const std::span facts(impasse.subgoal.conditions);
    for (const auto& [left, right] : facts.first(std::min(facts.size(), kMostFactsShown))) {
      lines.push_back("  given " + namer.text(Law{.left = left, .right = right}));
    }
    if (facts.size() > kMostFactsShown) lines.push_back(fmt::format("  and {} more", facts.size() - kMostFactsShown));
    if (!impasse.wanted.empty()) lines.emplace_back("it may help to prove first");
    for (const Law& law : impasse.wanted) lines.push_back("  " + Namer(*problem_).text(law));
  }

  std::string tested() const {
    const std::uint64_t count = refuter_->tested();
    std::string line = fmt::format("no counterexample among {} value{} tested", count, count == 1 ? "" : "s");
    if (!problem_->claim.conditions.empty())
      line += fmt::format(", of which {} met the conditions", refuter_->relevant());
    return line;
  }

  std::vector<std::string> partial_functions() const {
    std::vector<std::string> names;
    for (const Operator& each : problem_->theory.operators) {
      if (!each.is_topical || each.is_total || each.builtin != Builtin::None || each.role != Operator::Role::Function)
        continue;
      const std::string name = quote(show_name(problem_->program, each.source));
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
    // Those that were met last call the fewest others.
    names.erase(names.begin(), names.end() - static_cast<std::ptrdiff_t>(std::min(names.size(), kMostNamed)));
    return names;
  }

  const Program& program_;
  const Statement& claim_;
  EarlierResults earlier_;
  MakeEvaluator make_evaluator_;
  Budget& budget_;
  std::unique_ptr<Problem> problem_;
  std::optional<Meter> meter_;
  std::optional<Refuter> refuter_;
  std::optional<LemmaSearch> search_;
  std::uint64_t scaling_ = 1;
  std::uint64_t proof_work_ = 0;
  int doubtful_rounds_ = 0;
  /// The proof, or why there will be none.
  std::vector<std::string> verdict_;
};

bool is_about_sorts(const Program& program, const Statement& claim) {
  const auto is_sort = [&](Term type) {
    return type && type.is_application() && program.signature[type.symbol()].kind == SymbolKind::Sort;
  };
  if (!claim.variables.empty()) return std::ranges::all_of(claim.variables, is_sort, &Variable::type);
  return std::ranges::any_of(terms_of(claim), [&](Term side) {
    return std::ranges::any_of(heads_in(side), [&](SymbolId head) { return is_sort(program.signature[head].result); });
  });
}

Inquiry::Inquiry(const Program& program, const Statement& claim, EarlierResults earlier, MakeEvaluator make_evaluator,
                 Budget& budget)
    : rounds_(std::make_unique<Rounds>(program, claim, earlier, std::move(make_evaluator), budget)) {}

Inquiry::~Inquiry() = default;

Inquiry::State Inquiry::start() {
  State state = State::Open;
  on_deep_stack([&] { state = rounds_->start(); });
  return state;
}

Inquiry::State Inquiry::advance() {
  State state = State::Open;
  on_deep_stack([&] { state = rounds_->advance(); });
  return state;
}

bool Inquiry::needs_completion() const { return rounds_->needs_completion(); }

bool Inquiry::is_false_as_evaluated() {
  bool is_false = false;
  on_deep_stack([&] { is_false = rounds_->is_false_as_evaluated(); });
  return is_false;
}

Assignment Inquiry::counterexample() const {
  Assignment pairs;
  on_deep_stack([&] { pairs = rounds_->counterexample(); });
  return pairs;
}

std::vector<std::string> Inquiry::explain() const {
  std::vector<std::string> lines;
  on_deep_stack([&] { lines = rounds_->explain(); });
  return lines;
}

}  // namespace valley::induct
