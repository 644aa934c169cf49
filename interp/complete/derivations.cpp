#include "interp/complete/derivations.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "lang/term/deep_stack.hpp"

namespace valley::prover {

Term Derivations::intern(Flat term) {
  if (term.is_variable()) return terms_.variable(term.variable());
  check_depth();
  const std::size_t start = arguments_.size();
  for (const Flat argument : term.arguments()) {
    const Term interned = intern(argument);
    arguments_.push_back(interned);
  }
  const Term whole =
      terms_.apply(SymbolId{static_cast<std::uint32_t>(term.head())}, std::span(arguments_).subspan(start));
  arguments_.resize(start);
  return whole;
}

Chain Derivations::assume(Sides condition) {
  return {intern(condition.left), {{.result = intern(condition.right), .reason = {Reason::Kind::Condition}}}};
}

Chain Derivations::apply(Reason reason, const Clause& instance) {
  Chain chain{intern(instance.left()), {{.result = intern(instance.right()), .reason = reason}}};
  for (std::uint32_t i = 0; i < instance.conditions; ++i)
    chain.steps[0].premises.push_back(assume(instance.condition(i)));
  return chain;
}

Reason Derivations::add(const Clause& clause, Chain chain) {
  steps_ += chain.steps.size() + 4 * std::size_t{clause.conditions};
  Lemma lemma{.chain = std::move(chain)};
  for (std::uint32_t i = 0; i < clause.conditions; ++i) {
    lemma.conditions.push_back({intern(clause.condition(i).left), intern(clause.condition(i).right)});
  }
  lemmas_.push_back(std::move(lemma));
  return {Reason::Kind::Lemma, static_cast<std::uint32_t>(lemmas_.size() - 1)};
}

void map_terms(Chain& chain, const std::function<Term(Term)>& image) {
  chain.start = image(chain.start);
  for_each_step(chain, [&](Step& step) {
    step.result = image(step.result);
    for (Chain& premise : step.premises) premise.start = image(premise.start);
  });
}

Chain reversed(Chain chain) {
  for (Step& step : chain.steps) std::swap(chain.start, step.result);
  std::ranges::reverse(chain.steps);
  return chain;
}

Chain joined(Chain first, Chain second) {
  std::ranges::move(second.steps, std::back_inserter(first.steps));
  return first;
}

}  // namespace valley::prover
