#include "interp/complete/theory.hpp"

#include <fmt/core.h>

#include <utility>

#include "lang/term/deep_stack.hpp"

namespace valley::prover {
namespace {

/// A larger term is not given names.
constexpr std::uint32_t kLargestNamed = 300;

}  // namespace

Clause clause_of(const Rule& rule, std::uint32_t fixed, Alphabet& alphabet) {
  Clause clause{.conditions = static_cast<std::uint32_t>(rule.conditions.size())};
  alphabet.note_types(rule.variables);
  if (rule.left) {
    for (const Term side : {rule.left, rule.right}) alphabet.flatten(side, fixed, clause.cells);
  } else {
    clause.cells = {{kGoal, 1}, {kLeast, 1}};
  }
  for (const Condition& condition : rule.conditions) {
    for (const Term side : {condition.left, condition.right}) alphabet.flatten(side, fixed, clause.cells);
  }
  for (const Flat side : {clause.left(), clause.right()}) {
    if (clause.sort != kAnySort) break;
    clause.sort = side.is_variable() ? sort_of_type(rule.variables[side.variable()].type) : alphabet[side.head()].sort;
  }
  return clause;
}

Theory::Theory(const Program& program, const Premises& premises) : alphabet(program), gap(premises.gap) {
  for (const auto& [rule, is_directed, is_lemma] : premises.axioms)
    add({.rule = rule, .is_directed = is_directed, .is_lemma = is_lemma}, 0);
}

void Theory::add_claim(const Statement& claim, TermStore& terms) {
  fixed = claim.variables;
  alphabet.note_types(fixed);
  const auto count = static_cast<std::uint32_t>(fixed.size());
  for (std::uint32_t i = 0; i < count; ++i) alphabet.constant_for(terms.variable(i), sort_of_type(fixed[i].type));
  if (claim.negation) {
    for (const Rule& hypothesis : claim.negation->hypotheses) add({.rule = hypothesis}, 0);
    for (const Denial& denial : claim.negation->denials) {
      add({.kind = Input::Kind::Goal, .rule = {.conditions = denial.conditions, .variables = denial.variables}}, 0);
    }
  } else {
    for (const Condition& hypothesis : claim.conditions) {
      add({.kind = Input::Kind::Hypothesis, .rule = {.left = hypothesis.left, .right = hypothesis.right}}, count);
    }
    add({.kind = Input::Kind::Goal, .rule = {.conditions = {{.left = claim.left, .right = claim.right}}}}, count);
  }

  std::vector<Term> sides;
  for (const Input& input : inputs) {
    if (input.kind != Input::Kind::Goal) continue;
    for (const Condition& condition : input.rule.conditions)
      sides.insert(sides.end(), {condition.left, condition.right});
  }
  std::unordered_map<Term, std::optional<Letter>> names;
  for (const Term side : sides) {
    if (side.size() <= kLargestNamed) define(side, names);
  }
}

void Theory::add(Input input, std::uint32_t constants) {
  try {
    input.clause = clause_of(input.rule, constants, alphabet);
    inputs.push_back(std::move(input));
  } catch (const TooDeep&) {
    gap = gap.value_or(fmt::format("an equation has more than {} symbols, which is too many", kLargestClause));
  }
}

/// Gives the constant that is or names the term, unless it holds a variable that is sought.
std::optional<Letter> Theory::define(Term term, std::unordered_map<Term, std::optional<Letter>>& names) {
  if (term.is_variable() && term.variable() >= fixed.size()) return std::nullopt;
  if (term.arity() == 0) return alphabet.head_of(term);
  if (const auto known = names.find(term); known != names.end()) return known->second;
  const Letter head = alphabet.head_of(term);
  Clause clause{.cells = {{head, static_cast<std::uint32_t>(1 + term.arity())}}, .sort = alphabet[head].sort};
  for (const Term argument : term.arguments()) {
    if (const auto name = define(argument, names)) clause.cells.push_back({*name, 1});
  }
  if (clause.cells.size() <= term.arity()) return names[term] = std::nullopt;
  const Letter name = alphabet.constant_for(term, clause.sort);
  clause.cells.push_back({name, 1});
  inputs.push_back({.kind = Input::Kind::Definition, .clause = std::move(clause)});
  return names[term] = name;
}

}  // namespace valley::prover
