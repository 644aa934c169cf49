#include "interp/complete/valley_search.hpp"

#include <algorithm>
#include <utility>

#include "interp/complete/arithmetic.hpp"
#include "interp/complete/derivations.hpp"

namespace valley::prover {
namespace {

constexpr std::uint32_t kLargestReduct = 1000;
constexpr std::uint64_t kMostReductBytes = std::uint64_t{200} << 20U;
constexpr std::size_t kBytesPerReduct = 120;
/// What a step costs, in symbols, if it is the leftmost of the outermost, and if it is not.
constexpr std::uint32_t kOutermostCost = 1;
constexpr std::uint32_t kOtherCost = 8;

/// Whether it has no conditions, and its left side binds all its variables.
bool is_plain_rule(const Input& input) {
  const Clause& clause = input.clause;
  const bool is_equation = input.kind == Input::Kind::Axiom || input.kind == Input::Kind::Hypothesis;
  return is_equation && clause.conditions == 0 && input.rule.left.is_application() &&
         std::ranges::all_of(clause.right(), [&](Cell cell) {
           return !cell.is_variable() || clause.left().has_variable(cell.variable());
         });
}

}  // namespace

ValleySearch::ValleySearch(const Theory& theory, TermStore& terms, const Budget& budget)
    : theory_(theory),
      meter_(budget),
      terms_(terms),
      most_bytes_(terms.bytes() + std::min(kMostReductBytes, budget.limits().memory / 4)) {
  for (const Input& input : theory.inputs) {
    if (is_plain_rule(input)) rules_[input.rule.left.symbol()].push_back(&input);
    if (input.kind != Input::Kind::Goal || input.clause.conditions != 1 || !input.rule.variables.empty()) continue;
    if (!goal_) goal_ = {input.rule.conditions[0].left, input.rule.conditions[0].right};
  }
  if (!goal_) return;
  for (const Term side : {goal_->left, goal_->right}) {
    reducts_[side].is_of_left = side == goal_->left;
    if (side.size() <= kLargestReduct) open_.push({side.size(), 0, side});
  }
}

std::optional<Proof> ValleySearch::run(std::uint64_t work) {
  for (const std::uint64_t end = meter_.work() + work; !meeting_;) {
    const bool is_full = terms_.bytes() + reducts_.size() * kBytesPerReduct > most_bytes_;
    if (open_.empty() || is_full || meter_.work() >= end) return std::nullopt;
    const Open next = open_.top();
    open_.pop();
    expand(next);
  }
  open_ = {};
  const auto [bottom, other] = *std::exchange(meeting_, std::nullopt);
  Proof proof{.fixed = theory_.fixed, .goal = {*goal_}};
  for (const Input& input : theory_.inputs) {
    if (input.kind == Input::Kind::Hypothesis) proof.hypotheses.push_back({input.rule.left, input.rule.right});
  }
  Chain down = chain_to(other.parent, proof);
  down.steps.push_back({bottom, reason_for(other.step, proof)});
  Chain valley = joined(std::move(down), reversed(chain_to(bottom, proof)));
  proof.chains.push_back(other.is_of_left ? std::move(valley) : reversed(std::move(valley)));
  return proof;
}

void ValleySearch::expand(const Open& open) {
  Found found;
  find_reducts(open.term, found);
  const bool is_of_left = reducts_[open.term].is_of_left;
  std::uint32_t cost = open.cost + kOutermostCost;
  for (const auto& [term, step] : found) {
    meter_.tick(16);
    const Reduct reduct{open.term, step, is_of_left};
    const auto [known, is_new] = reducts_.try_emplace(term, reduct);
    if (known->second.is_of_left != is_of_left) meeting_ = {term, reduct};
    if (is_new && term.size() <= kLargestReduct) open_.push({cost + term.size() / 4, cost, term});
    cost = open.cost + kOtherCost;
  }
}

/// Appends the results of each single step, outermost and leftmost first.
void ValleySearch::find_reducts(Term term, Found& found) {
  if (!term.is_application()) return;
  meter_.tick(2);
  contract(term, found);
  for (std::size_t i = 0; i < term.arity(); ++i) {
    const std::size_t first = found.size();
    find_reducts(term[i], found);
    if (first == found.size()) continue;
    std::vector<Term> arguments(term.arguments().begin(), term.arguments().end());
    for (auto& [reduct, step] : std::span(found).subspan(first)) {
      meter_.tick(8);
      arguments[i] = reduct;
      reduct = terms_.apply(term.symbol(), arguments);
    }
  }
}

void ValleySearch::contract(Term term, Found& found) {
  if (const Term value = compute(term, theory_.alphabet.program().signature, terms_)) {
    found.emplace_back(value, Contraction{nullptr, {term, value}});
  }
  const auto rules = rules_.find(term.symbol());
  if (rules == rules_.end()) return;
  for (const Input* input : rules->second) {
    images_.assign(input->rule.variables.size(), Term());
    if (match(input->rule.left, term, *input))
      found.emplace_back(instantiate(input->rule.right, *input), Contraction{input});
  }
}

/// The variables of a hypothesis are the claim's, and match only themselves.
bool ValleySearch::match(Term pattern, Term subject, const Input& input) {
  meter_.tick();
  if (pattern.is_ground() || input.kind == Input::Kind::Hypothesis) return pattern == subject;
  if (pattern.is_variable()) {
    Term& image = images_[pattern.variable()];
    if (!image) image = subject;
    return image == subject;
  }
  return subject.is(pattern.symbol()) &&
         std::ranges::equal(pattern.arguments(), subject.arguments(),
                            [&](Term part, Term against) { return match(part, against, input); });
}

Term ValleySearch::instantiate(Term pattern, const Input& input) {
  if (pattern.is_ground() || input.kind == Input::Kind::Hypothesis) return pattern;
  if (pattern.is_variable()) return images_[pattern.variable()];
  meter_.tick(8);
  std::vector<Term> arguments;
  for (const Term argument : pattern.arguments()) arguments.push_back(instantiate(argument, input));
  return terms_.apply(pattern.symbol(), arguments);
}

/// From the side of the goal that reached it first.
Chain ValleySearch::chain_to(Term end, Proof& proof) {
  Chain up{end};
  for (Reduct at = reducts_[end]; at.parent; at = reducts_[at.parent])
    up.steps.push_back({at.parent, reason_for(at.step, proof)});
  return reversed(std::move(up));
}

/// A computation enters the proof as an axiom.
Reason ValleySearch::reason_for(const Contraction& step, Proof& proof) {
  const Rule rule = step.input != nullptr ? step.input->rule : Rule{.left = step.redex.left, .right = step.redex.right};
  const auto place_in = [&](const auto& equations) {
    const auto is_same = [&](const auto& other) { return other.left == rule.left && other.right == rule.right; };
    return static_cast<std::uint32_t>(std::ranges::find_if(equations, is_same) - equations.begin());
  };
  if (step.input != nullptr && step.input->kind == Input::Kind::Hypothesis)
    return {Reason::Kind::Hypothesis, place_in(proof.hypotheses)};
  const std::uint32_t index = place_in(proof.axioms);
  if (index == proof.axioms.size()) proof.axioms.push_back(rule);
  return {Reason::Kind::Axiom, index};
}

}  // namespace valley::prover
