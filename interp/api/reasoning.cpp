#include "interp/api/reasoning.hpp"

#include <utility>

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
  Knowledge& knowledge = context.knowledge;
  const prover::System* system = knowledge.completed ? knowledge.completed->completion.system.get() : nullptr;
  prover::Judgement judgement =
      prover::prove(claim, request_for(options, knowledge.terms, budget, context), {knowledge.lemmas, system});
  const bool has_conjecture = !claim.negation || claim.negation->has_conjecture;
  Verdict verdict{.question = has_conjecture ? Verdict::Question::Conjecture : Verdict::Question::Contradiction,
                  .kind = kind_of(judgement.verdict),
                  .text = prover::verdict_line(judgement),
                  .explanation = prover::explain(context.program, claim, judgement),
                  .limit = ending_of(judgement.limit)};
  if (judgement.lemma) knowledge.lemmas.push_back(std::move(*judgement.lemma));
  return verdict;
}

}  // namespace valley::api
