#include "interp/api/reasoning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "interp/induct/difference.hpp"
#include "interp/induct/inquiry.hpp"
#include "lang/formats/load.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley::api {
namespace {

prover::Request request_for(const Options& options, TermStore& terms, Budget& budget, const Context& context) {
  const auto on_progress = [&listener = context.listener](const prover::Progress& progress) {
    listener.on_progress({progress.rules, progress.equations, progress.pairs, progress.seconds});
  };
  return {.program = context.program, .options = options, .terms = terms, .budget = budget, .on_progress = on_progress};
}

Verdict::Kind kind_of(prover::Completion::Verdict verdict) {
  switch (verdict) {
    case prover::Completion::Verdict::Convergent: return Verdict::Kind::Convergent;
    case prover::Completion::Verdict::GroundConvergent: return Verdict::Kind::GroundConvergent;
    case prover::Completion::Verdict::Saturated: return Verdict::Kind::Saturated;
    case prover::Completion::Verdict::Unknown: break;
  }
  return Verdict::Kind::Unknown;
}

Verdict::Kind kind_of(prover::Judgement::Verdict verdict) {
  switch (verdict) {
    case prover::Judgement::Verdict::Proved: return Verdict::Kind::Proved;
    case prover::Judgement::Verdict::Disproved: return Verdict::Kind::Disproved;
    case prover::Judgement::Verdict::Unknown: break;
  }
  return Verdict::Kind::Unknown;
}

std::optional<Ending> ending_of(std::optional<Limit> limit) {
  return limit ? std::optional(api::ending_of(*limit)) : std::nullopt;
}

prover::Judgement judge(const Statement& claim, const Options& options, Budget& budget, const Context& context) {
  Knowledge& knowledge = context.knowledge;
  const prover::System* system = knowledge.completed ? knowledge.completed->completion.system.get() : nullptr;
  prover::Judgement judgement =
      prover::prove(claim, request_for(options, knowledge.terms, budget, context), {knowledge.lemmas, system});
  const auto& forms = judgement.normal_forms;
  if (forms && induct::may_differ_in_name_only(context.program.signature, forms->left, forms->right)) return {};
  // It takes no account of SMT-LIB's models, in which each call has a value and functions are extensional.
  if (judgement.verdict == prover::Judgement::Verdict::Disproved &&
      format_of(context.sources.name(0), context.sources.text(0)) == valley::Format::Tip) {
    return {};
  }
  return judgement;
}

Verdict verdict_of(const prover::Judgement& judgement, const Statement& claim, const valley::Program& program) {
  const bool has_conjecture = !claim.negation || claim.negation->has_conjecture;
  return {.question = has_conjecture ? Verdict::Question::Conjecture : Verdict::Question::Contradiction,
          .kind = kind_of(judgement.verdict),
          .text = prover::verdict_line(judgement),
          .explanation = prover::explain(program, claim, judgement),
          .limit = ending_of(judgement.limit)};
}

/// Evaluates the instances of a claim on the engine that `assert` would take, and narrows on the machine.
class ClaimEvaluator : public Evaluator {
 public:
  ClaimEvaluator(const valley::Program& program, Statement claim, const Options& options)
      : engines_(program), options_{.engine = options.engine == Engine::Bytecode ? Engine::Bytecode : Engine::Auto} {
    claim.kind = Statement::Kind::Assert;
    // A test is over before native code would pay.
    for_tests_ =
        engines_.choose(claim, {.engine = options.engine == Engine::Reference ? Engine::Reference : Engine::Bytecode});
  }

  Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& budget) override {
    return engines_.get(for_tests_).evaluate(term, unknowns, results, budget);
  }

  std::unique_ptr<valley::Answers> solve(const Statement& goal, Search search, TermStore& results,
                                         Budget& budget) override {
    // The goal is one for the machine, whatever its types.
    const Engine engine = engines_.choose({.kind = Statement::Kind::Solve}, options_).engine;
    return engines_.get(engine).solve(goal, search, results, budget);
  }

 private:
  Engines engines_;
  Options options_;
  EngineChoice for_tests_;
};

/// Shares a claim between the equational prover and the inquiry into its values.
class Turns {
 public:
  Turns(const Statement& claim, const Options& options, Budget& budget, const Context& context)
      : claim_(claim),
        options_(options),
        budget_(budget),
        context_(context),
        inquiry_(
            context.program, claim, {context.knowledge.lemmas, context.knowledge.inductive_lemmas},
            [this](const valley::Program& program) {
              return std::make_unique<ClaimEvaluator>(program, claim_, options_);
            },
            budget) {}

  Verdict run() {
    try {
      return take_turns();
    } catch (const LimitReached& reached) {
      return unknown(reached.limit);
    } catch (const TooDeep&) {
      return unknown(Limit::Memory);
    }
  }

 private:
  using State = induct::Inquiry::State;

  /// A part of the time that is left, and at most so many steps.
  struct Turn {
    double share;
    std::uint64_t steps;
  };
  static constexpr Turn kShortTurn{0.05, 2000}, kLongTurn{0.9, 50'000'000}, kWholeTurn{1, Options::kAll};
  /// After this many rounds, the inquiry has found all that is easy.
  static constexpr int kEasyRounds = 3;

  Verdict take_turns() {
    if (is_about_sorts_) {
      if (settles_equationally(kWholeTurn) || equational_->limit) return equational_verdict();
      hints_ = prover::explain(context_.program, claim_, *equational_);
    }
    State state = inquiry_.start();
    const bool goes_first = inquiry_.needs_completion() || claim_.variables.empty() || options_.order;
    if (goes_first && settles_equationally(kShortTurn)) return equational_verdict();
    for (int round = 1; state == State::Open; ++round) {
      state = inquiry_.advance();
      if (state != State::Open || round != kEasyRounds) continue;
      // With nothing to do induction on, more effort would be in vain.
      if (is_about_sorts_) return unknown(std::nullopt);
      if (settles_equationally(inquiry_.needs_completion() ? kLongTurn : kShortTurn)) return equational_verdict();
    }
    if (state == State::Proved) return inductive_verdict();
    if (state == State::GivenUp) return settles_equationally(kWholeTurn) ? equational_verdict() : unknown(std::nullopt);
    return {.kind = Verdict::Kind::Disproved,
            .text = "disproved",
            .explanation = inquiry_.explain(),
            .counterexample = inquiry_.counterexample()};
  }

  /// Once it has stopped by itself, more time would not help it.
  bool settles_equationally(Turn turn) {
    if (equational_ && !equational_->limit) return false;
    Limits limits = budget_.limits();
    limits.seconds = (limits.seconds - budget_.seconds()) * turn.share;
    limits.steps = std::min(turn.steps, limits.steps - std::min(limits.steps, budget_.usage.steps));
    Budget own(limits);
    equational_ = judge(claim_, options_, own, context_);
    budget_.usage.steps += own.usage.steps;
    budget_.usage.peak_memory = std::max(budget_.usage.peak_memory, own.usage.peak_memory);
    return equational_->verdict != prover::Judgement::Verdict::Unknown;
  }

  Verdict equational_verdict() {
    Verdict verdict = verdict_of(*equational_, claim_, context_.program);
    if (verdict.kind != Verdict::Kind::Proved) return verdict;
    if (is_valley() && !asks_for_contradiction() && inquiry_.is_false_as_evaluated()) return withheld();
    if (!notes_contradiction(verdict) && equational_->lemma) context_.knowledge.lemmas.push_back(*equational_->lemma);
    return verdict;
  }

  Verdict inductive_verdict() {
    Verdict verdict{.kind = Verdict::Kind::Proved, .text = "proved", .explanation = inquiry_.explain()};
    if (!inquiry_.needs_completion() || !notes_contradiction(verdict))
      context_.knowledge.inductive_lemmas.push_back(prover::as_rule(claim_));
    return verdict;
  }

  /// In a logic, to derive a contradiction is a way to prove. In a program it is a slip.
  bool is_valley() const { return context_.program.notation == Notation::Valley; }

  /// A claim such as `true = false` is about no function, so it can only mean that.
  bool asks_for_contradiction() const {
    const auto is_open = [&](Term part) {
      return part.is_variable() ||
             (part.is_application() && context_.program.signature[part.symbol()].kind != SymbolKind::Constructor);
    };
    return claim_.conditions.empty() && !has_subterm(claim_.left, is_open) && !has_subterm(claim_.right, is_open);
  }

  std::optional<std::string> contradiction() {
    if (!is_valley()) return std::nullopt;
    TermStore terms(&context_.program.terms);
    // The search is short, and the proof may have left no steps for it.
    Budget own({.memory = budget_.limits().memory, .interrupt = budget_.limits().interrupt});
    return prover::find_contradiction(claim_, request_for(options_, terms, own, context_));
  }

  bool notes_contradiction(Verdict& verdict) {
    const std::optional<std::string> equation = contradiction();
    if (!equation) return false;
    verdict.explanation.insert(
        verdict.explanation.begin(),
        fmt::format("note: the rules and equations give {}, and such a contradiction can prove anything",
                    quote(*equation)));
    return true;
  }

  /// For a claim that has both a proof and a counterexample.
  Verdict withheld() {
    std::string reason = "it follows only because the rules contradict each other";
    if (const std::optional<std::string> equation = contradiction()) reason += ": they give " + quote(*equation);
    Verdict verdict{.text = "unknown", .explanation = {std::move(reason)}};
    std::ranges::move(inquiry_.explain(), std::back_inserter(verdict.explanation));
    verdict.explanation.emplace_back("`check` shows the rules that overlap; one of them may need `otherwise`");
    return verdict;
  }

  Verdict unknown(std::optional<Limit> limit) const {
    if (!limit && equational_) limit = equational_->limit;
    Verdict verdict{.text = "unknown", .explanation = hints_, .limit = ending_of(limit)};
    if (limit) verdict.explanation.insert(verdict.explanation.begin(), prover::stopped_at(*limit));
    for (std::string& line : inquiry_.explain()) {
      if (std::ranges::count(hints_, line) == 0) verdict.explanation.push_back(std::move(line));
    }
    return verdict;
  }

  const Statement& claim_;
  const Options& options_;
  Budget& budget_;
  const Context& context_;
  bool is_about_sorts_ = induct::is_about_sorts(context_.program, claim_);
  induct::Inquiry inquiry_;
  /// Of the equational prover's last turn.
  std::optional<prover::Judgement> equational_;
  std::vector<std::string> hints_;
};

}  // namespace

Verdict complete(Span origin, const Options& options, Budget& budget, const Context& context) {
  auto completed = std::make_unique<Completed>(context.program);
  prover::Completion& completion = completed->completion;
  completion = prover::complete(request_for(options, completed->program.terms, budget, context));
  Verdict verdict{.question = Verdict::Question::Completion,
                  .kind = kind_of(completion.verdict),
                  .text = prover::verdict_line(completion),
                  .explanation = prover::explain(context.program, completion),
                  .limit = ending_of(completion.limit)};
  if (verdict.kind == Verdict::Kind::Unknown) return verdict;
  completed->install(context.program, origin);
  completed->options = options;
  if (!completion.order.empty()) completed->options.order = completion.order;
  context.knowledge.completed = std::move(completed);
  context.knowledge.to_complete.reset();
  return verdict;
}

Verdict prove(const Statement& claim, const Options& options, Budget& budget, const Context& context) {
  if (claim.negation) return verdict_of(judge(claim, options, budget, context), claim, context.program);
  return Turns(claim, options, budget, context).run();
}

}  // namespace valley::api
