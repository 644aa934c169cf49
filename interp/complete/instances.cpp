#include "interp/complete/instances.hpp"

#include <algorithm>
#include <utility>

#include "interp/complete/derivations.hpp"
#include "interp/complete/prover.hpp"
#include "interp/complete/typing.hpp"
#include "lang/program/axioms.hpp"

namespace valley::prover {
namespace {

constexpr int kRounds = 6;
constexpr std::size_t kMostInstances = 2000;

/// Visits the sides in the order of `terms_of`.
template <typename Visit>
void for_each_side(Rule& rule, const Visit& visit) {
  visit(rule.left);
  visit(rule.right);
  for (Condition& condition : rule.conditions) {
    visit(condition.left);
    visit(condition.right);
  }
}

/// Gives each application the symbol that `rename` has for it, innermost first.
Term renamed(Term term, TermStore& terms, const std::function<SymbolId(SymbolId)>& rename) {
  if (!term.is_application()) return term;
  check_depth();
  std::vector<Term> arguments;
  for (const Term argument : term.arguments()) arguments.push_back(renamed(argument, terms, rename));
  return terms.apply(rename(term.symbol()), arguments);
}

}  // namespace

Instances::Instances(const Program& program, const Premises& premises, const Statement& claim, TermStore& terms,
                     const Budget& budget)
    : program_(&program), terms_(terms), meter_(budget), claim_(claim), claimed_(claim.variables) {
  Rule goal = as_rule(claim);
  goal = instance_of(goal, typed(goal, true), {});
  claim_.left = goal.left;
  claim_.right = goal.right;
  claim_.conditions = std::move(goal.conditions);
  claim_.variables = std::move(goal.variables);
  const auto is_small = [](Term side) { return side.size() <= kLargestClause; };
  for (int round = 0; round < kRounds; ++round) {
    profiles_in_reach_ = profiles_.size();
    for (const Premises::Axiom& axiom : premises.axioms) {
      if (std::ranges::all_of(terms_of(axiom.rule), is_small)) instantiate(axiom, typed(axiom.rule, false), {});
    }
  }
}

/// In the claim, each type that is left open is one of its own.
Instances::Typed Instances::typed(const Rule& rule, bool is_claim) {
  Typing typing(program_.signature, terms_);
  typing.declare(rule.variables);
  Typed types;
  const std::vector<Term> sides = terms_of(rule);
  for (std::size_t i = 0; i < sides.size(); i += 2) {
    const Term left = typing.type_of(sides[i], &types.profiles);
    typing.equate(left, typing.type_of(sides[i + 1], &types.profiles));
  }
  for (std::uint32_t i = 0; i < rule.variables.size(); ++i)
    types.variables.push_back(typing.type_of(terms_.variable(i)));
  if (is_claim) typing.freeze();
  for (std::vector<Term>* some : {&types.profiles, &types.variables}) {
    for (Term& type : *some) type = typing.resolve(type);
  }
  return types;
}

/// Settles the first type that is still open, in each way that makes some application one that is in use.
void Instances::instantiate(const Premises::Axiom& axiom, const Typed& types, const Substitution& chosen) {
  if (premises_.axioms.size() >= kMostInstances) return;
  std::vector<Term> open;
  for (const Term profile : types.profiles) {
    const Term instance = chosen.apply(terms_, profile);
    if (!instance.is_ground() && std::ranges::count(open, instance) == 0) open.push_back(instance);
  }
  if (open.empty()) {
    Rule instance = instance_of(axiom.rule, types, chosen);
    if (declared_.emplace(key_of(instance), axiom.rule.variables).second)
      premises_.axioms.push_back({std::move(instance), axiom.is_directed, axiom.is_lemma});
    return;
  }
  const Term unknown = variables_of(open[0])[0];
  for (const Term profile : open) {
    if (std::ranges::count(variables_of(profile), unknown) == 0) continue;
    for (std::size_t i = 0; i < profiles_in_reach_; ++i) {
      meter_.tick(8);
      if (Substitution more = chosen; match(profile, profiles_[i], more)) instantiate(axiom, types, more);
    }
  }
}

Rule Instances::instance_of(Rule rule, const Typed& types, const Substitution& chosen) {
  auto profile = types.profiles.begin();
  const auto next_symbol = [&](SymbolId /*own*/) { return symbol_for(chosen.apply(terms_, *profile++)); };
  for_each_side(rule, [&](Term& side) { side = renamed(side, terms_, next_symbol); });
  for (std::size_t i = 0; i < rule.variables.size(); ++i)
    rule.variables[i].type = sort_for(chosen.apply(terms_, types.variables[i]));
  return rule;
}

Term Instances::key_of(const Rule& instance) const {
  std::vector<Term> parts = terms_of(instance);
  for (const Variable& variable : instance.variables) parts.push_back(variable.type);
  return terms_.apply(builtin::kNil, parts);
}

SymbolId Instances::symbol_for(Term profile) {
  meter_.tick(8);
  const auto [known, is_new] = symbols_.try_emplace(profile, profile.symbol());
  if (!is_new) return known->second;
  profiles_.push_back(profile);
  // Arithmetic yields these, so they must stay.
  if (profile.is(builtin::kTrue) || profile.is(builtin::kFalse)) return known->second;
  Symbol symbol = program_.signature[profile.symbol()];
  symbol.parameters.clear();
  for (const Term type : profile.arguments()) symbol.parameters.push_back(sort_for(type));
  symbol.result = symbol.parameters.back();
  symbol.parameters.pop_back();
  known->second = program_.signature.add(std::move(symbol));
  originals_.emplace(known->second, profile.symbol());
  return known->second;
}

/// A type without parameters that stands for this one.
Term Instances::sort_for(Term type) {
  if (!type.is_ground() || (type.is_application() && type.arity() == 0)) return type;
  Term& sort = sorts_[type];
  if (!sort) sort = terms_.apply(program_.signature.add({.kind = SymbolKind::Sort}));
  return sort;
}

void Instances::restore(Proof& proof) const {
  const auto original = [&](SymbolId symbol) { return originals_.contains(symbol) ? originals_.at(symbol) : symbol; };
  const auto restored = [&](Term term) { return renamed(term, terms_, original); };
  const auto restore_all = [&](std::vector<Equation>& equations) {
    for (Equation& equation : equations) equation = {restored(equation.left), restored(equation.right)};
  };
  std::ranges::copy(claimed_, proof.fixed.begin());
  for (Rule& axiom : proof.axioms) {
    // A computation has no variables, and is no instance.
    if (!axiom.variables.empty()) axiom.variables = declared_.at(key_of(axiom));
    for_each_side(axiom, [&](Term& side) { side = restored(side); });
  }
  restore_all(proof.hypotheses);
  restore_all(proof.goal);
  for (Lemma& lemma : proof.lemmas) {
    restore_all(lemma.conditions);
    map_terms(lemma.chain, restored);
  }
  for (Chain& chain : proof.chains) map_terms(chain, restored);
}

}  // namespace valley::prover
