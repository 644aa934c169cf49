// `prove`: runs a portfolio on the negated claim, until some run reaches a goal or is saturated without one.
#include <algorithm>
#include <limits>
#include <thread>
#include <utility>

#include "interp/complete/checker.hpp"
#include "interp/complete/doubts.hpp"
#include "interp/complete/extraction.hpp"
#include "interp/complete/instances.hpp"
#include "interp/complete/limits.hpp"
#include "interp/complete/portfolio.hpp"
#include "interp/complete/system.hpp"
#include "interp/complete/valley_search.hpp"
#include "lang/program/axioms.hpp"

namespace valley::prover {
namespace {

using order::Family;

/// Once a run has ended without a verdict, the others get this much work to reach one.
constexpr std::uint64_t kSecondThoughts = 3'000'000;
constexpr std::uint64_t kFirstTurn = 1'000'000;
/// The search for a valley gets this part of the work.
constexpr std::uint64_t kValleyShare = 24;
constexpr unsigned kDefaultThreads = 2;

constexpr const char* kWrongType = "the only proof found uses an equation at a type for which it does not hold";

// No one way to weigh clauses is good for all problems, and these fail on different ones.
constexpr Weights kShared{.larger_side = 4, .depth = 50, .condition = 1, .shares_subterms = true};
constexpr Weights kBalanced{.larger_side = 3, .depth = 16, .condition = 1, .shares_subterms = true};
constexpr Weights kShallow{.larger_side = 4, .depth = 30, .condition = 1};
constexpr Weights kSmall{.variable = 7, .larger_side = 1, .depth = 2, .condition = 1};

bool has_lemmas(const Theory& theory) { return std::ranges::any_of(theory.inputs, &Input::is_lemma); }

/// A lemma may have been proved with rules that this claim leaves out.
bool had_all_inputs(const Theory& theory, const Saturation& run) {
  return run.settings().uses_lemmas || !has_lemmas(theory);
}

class Prover {
 public:
  Prover(const Statement& claim, const Request& request, const Knowledge& knowledge)
      : claim_(claim), request_(request), program_(request.program), knowledge_(knowledge) {}

  Judgement run() {
    result_.limit = limit_met_by([&] { attempt(); });
    return std::move(result_);
  }

 private:
  void attempt() {
    const Premises premises = premises_of(program_, claim_, knowledge_.lemmas, request_.terms);
    Theory theory(program_, premises);
    theory.add_claim(claim_, request_.terms);
    std::optional<order::Specification> specification;
    if (request_.options.order) specification = theory.alphabet.parse_order(*request_.options.order);
    if (premises.claim_chooses) return give_up("the claim may make a choice, so it is no equation");
    if (std::ranges::count(claim_.conditions, Condition::Kind::Differ, &Condition::kind) > 0) {
      return give_up("a hypothesis is negative, so the claim is no Horn clause");
    }
    needs_free_values_ = premises.omits_definitions || (!claim_.negation && !claim_.conditions.empty());
    infers_types_ = theory.alphabet.has_several_types();
    decide(theory, specification);
    if (is_refused_) attempt_with_types(premises);
  }

  /// The search knows little of types. Where that has misled it, it starts again with a symbol for each type.
  void attempt_with_types(const Premises& premises) {
    is_refused_ = false;
    if (claim_.negation) return;
    const Instances& instances = instances_.emplace(program_, premises, claim_, request_.terms, request_.budget);
    Theory theory(instances.program(), instances.premises());
    theory.add_claim(instances.claim(), request_.terms);
    // There may be further instances, so this can only prove.
    theory.gap = kWrongType;
    decide(theory, std::nullopt);
  }

  void decide(const Theory& theory, const std::optional<order::Specification>& specification) {
    OrderSource orders(theory, specification, request_.budget);
    const unsigned cores = std::clamp(std::thread::hardware_concurrency(), 1U, kDefaultThreads);
    Portfolio portfolio(theory, orders, request_, request_.options.jobs.value_or(cores));
    enlist(theory, orders, portfolio);
    search(theory, portfolio);
  }

  /// Saturation and the search for a valley take turns, each twice as long as the last.
  void search(const Theory& theory, Portfolio& portfolio) {
    ValleySearch valleys(theory, request_.terms, request_.budget);
    const auto finds_valley = [&](std::uint64_t work) {
      std::optional<Proof> proof = valleys.run(work);
      if (proof) accept(std::move(*proof));
      return proof.has_value();
    };
    std::uint64_t last_work = std::numeric_limits<std::uint64_t>::max();
    for (std::uint64_t turn_ends = kFirstTurn; portfolio.work() < last_work;) {
      const Portfolio::Run run = portfolio.next_ended(std::min(turn_ends, last_work));
      if (!run) {
        if (finds_valley(turn_ends / kValleyShare)) return;
        turn_ends *= 2;
        continue;
      }
      result_.order = theory.alphabet.show_order(run->settings().order);
      if (concludes(theory, *run)) break;
      request_.budget.check(0);
      if (run->state() == Saturation::State::Abandoned) {
        if (result_.hints.empty()) give_up("under some orders, terms or computations grew too large for a proof");
        continue;
      }
      if (had_all_inputs(theory, *run)) last_work = std::min(last_work, 2 * portfolio.work() + kSecondThoughts);
    }
    // Arithmetic may close the gap.
    if (result_.verdict == Judgement::Verdict::Unknown && theory.gap && !is_refused_) finds_valley(kSecondThoughts);
  }

  void enlist(const Theory& theory, OrderSource& orders, Portfolio& portfolio) const {
    // Lemmas may keep a run from ending, so the likeliest to end have a twin without them, and the tournament has none.
    const auto add_likely = [&](Settings settings) {
      portfolio.add_regular(settings, 1);
      settings.uses_lemmas = false;
      if (has_lemmas(theory)) portfolio.add_regular(std::move(settings), 0.5);
    };
    if (knowledge_.completed != nullptr && !request_.options.order && !instances_) {
      if (auto order = adopt_order(*knowledge_.completed, theory.alphabet)) add_likely({.order = std::move(*order)});
    }
    const bool is_directed = request_.options.order || std::ranges::any_of(theory.inputs, &Input::is_directed);
    if (is_directed || !theory.alphabet.theories().is_empty())
      add_likely({.order = orders.as_written(), .weights = kShallow});
    const order::Parameters kbo = orders.plain(Family::Kbo);
    add_likely({.order = kbo, .weights = kShared});
    portfolio.add_regular({.order = kbo, .weights = kSmall}, 1);
    portfolio.add_regular({.order = kbo, .weights = kBalanced, .names_goal_terms = true}, 1);
    portfolio.add_regular({.order = orders.plain(Family::Lpo), .weights = kBalanced, .names_goal_terms = true}, 0.4);
    portfolio.add_regular({.order = orders.plain(Family::Lpo), .weights = kShallow}, 0.4);
    std::vector<Settings> entrants;
    for (const Weights& weights : {kShared, kSmall, kShallow})
      entrants.push_back({.weights = weights, .uses_lemmas = false});
    portfolio.add_tournament(std::move(entrants), 0.6);
  }

  /// Whether there is no point in going on.
  bool concludes(const Theory& theory, Saturation& run) {
    if (run.state() == Saturation::State::Reached) {
      try {
        accept(extract_proof(run.proof(), {theory, run.derivations(), request_.terms, request_.budget}));
      } catch (const IllTyped&) {
        refuse();
      }
      return true;
    }
    if (run.state() != Saturation::State::Saturated) return false;
    const auto doubt = [&](std::string why) {
      result_.hints = {"it does not follow from the equations alone", std::move(why)};
    };
    std::optional<Equation> normal;
    if (!claim_.negation && !theory.gap) normal = normal_forms(theory, run);
    if (const std::optional<std::string> why = theory.gap ? theory.gap : needs_cases(claim_, normal, theory.alphabet)) {
      instances_ ? give_up(kWrongType) : doubt(*why);
      return had_all_inputs(theory, run);
    }
    if (identifies_values(run, theory.alphabet, needs_free_values_)) {
      doubt("it may follow from the constructors being distinct");
      return false;
    }
    result_.verdict = Judgement::Verdict::Disproved;
    result_.hints.clear();
    result_.normal_forms = normal;
    return true;
  }

  void refuse() {
    is_refused_ = true;
    give_up(infers_types_ ? kWrongType : "the checker refused the proof that was found, which is a fault in Valley");
  }

  void accept(Proof proof) {
    if (instances_) instances_->restore(proof);
    if (!check(proof, {program_.signature, request_.terms, request_.budget, infers_types_})) return refuse();
    result_.verdict = Judgement::Verdict::Proved;
    result_.hints.clear();
    result_.proof = std::move(proof);
    // In `x = y` the variables were taken to have the one type of the axioms, which a lemma could not say.
    const auto is_untyped = [](const Variable& variable) { return variable.type && !variable.type.is_ground(); };
    if (claim_.negation || (!infers_types_ && std::ranges::any_of(claim_.variables, is_untyped))) return;
    result_.lemma = as_rule(claim_);
    renumber_variables(request_.terms, *result_.lemma);
  }

  Equation normal_forms(const Theory& theory, Saturation& run) const {
    const Sides goal = std::ranges::find(theory.inputs, Input::Kind::Goal, &Input::kind)->clause.condition(0);
    const Modulo modulo(Theories(program_.signature), request_.terms);
    const auto normal = [&](Flat side) {
      const auto fixed = static_cast<std::uint32_t>(theory.fixed.size());
      return modulo.canonical(theory.alphabet.lift(Flat(run.normal_form(side)), fixed, request_.terms));
    };
    return {normal(goal.left), normal(goal.right)};
  }

  void give_up(std::string reason) { result_.hints = {std::move(reason)}; }

  const Statement& claim_;
  const Request& request_;
  const Program& program_;
  const Knowledge& knowledge_;
  /// Set once the search has started again with types.
  std::optional<Instances> instances_;
  bool infers_types_ = true;
  bool is_refused_ = false;
  /// Whether a model counts against the claim only if all distinct values are distinct in it.
  bool needs_free_values_ = false;
  Judgement result_;
};

}  // namespace

Rule as_rule(const Statement& claim) {
  return {.left = claim.left,
          .right = claim.right,
          .conditions = claim.conditions,
          .variables = claim.variables,
          .span = claim.span};
}

Judgement prove(const Statement& claim, const Request& request, const Knowledge& knowledge) {
  return Prover(claim, request, knowledge).run();
}

}  // namespace valley::prover
