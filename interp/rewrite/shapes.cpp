#include "interp/rewrite/shapes.hpp"

#include <algorithm>

#include "lang/term/subterms.hpp"

namespace valley {

bool is_constructor_based(const Program& program, const Rule& rule) {
  const auto is_defined = [&](Term part) { return part.is_application() && !program.is_free(part.symbol()); };
  return program.signature[rule.left.symbol()].kind == SymbolKind::Function &&
         std::ranges::none_of(rule.left.arguments(), [&](Term pattern) { return has_subterm(pattern, is_defined); });
}

bool has_extra_variables(const Rule& rule) {
  std::vector<bool> bound(rule.variables.size());
  const auto bind = [&](Term pattern) {
    for (const Term variable : variables_of(pattern)) bound[variable.variable()] = true;
  };
  bind(rule.left);
  for (const Condition& condition : rule.conditions) {
    if (condition.kind == Condition::Kind::Match) bind(condition.left);
  }
  return std::ranges::count(bound, false) > 0;
}

bool is_determined(const Rule& rule) { return variable_bound(rule.right) <= variable_bound(rule.left); }

bool has_patterns_modulo(const Theories& theories, const Rule& rule) {
  return theories.occur_in(rule.left) || std::ranges::any_of(rule.conditions, [&](const Condition& condition) {
           return condition.kind == Condition::Kind::Match && theories.occur_in(condition.left);
         });
}

std::vector<std::uint32_t> count_occurrences(std::span<const Term> terms, std::size_t variables) {
  std::vector<std::uint32_t> counts(variables);
  std::vector<Term> pending(terms.begin(), terms.end());
  while (!pending.empty()) {
    const Term term = pending.back();
    pending.pop_back();
    if (term.is_variable()) ++counts[term.variable()];
    if (!term.is_ground()) pending.insert(pending.end(), term.arguments().begin(), term.arguments().end());
  }
  return counts;
}

std::vector<std::uint32_t> count_tested_occurrences(const Rule& rule) {
  std::vector<Term> tested{rule.left};
  for (const Condition& condition : rule.conditions) tested.insert(tested.end(), {condition.left, condition.right});
  return count_occurrences(tested, rule.variables.size());
}

Rule canonical_rule(const Modulo& modulo, Rule rule, std::uint32_t offset) {
  const auto convert = [&](Term& term) {
    term = modulo.canonical(offset == 0 ? term : shift_variables(modulo.terms(), term, offset));
  };
  convert(rule.left);
  convert(rule.right);
  for (Condition& condition : rule.conditions) {
    convert(condition.left);
    convert(condition.right);
  }
  return rule;
}

bool needs_extension(const Modulo& modulo, const Rule& rule) {
  if (!modulo.theories().is_sum(rule.left)) return false;
  const std::vector<std::uint32_t> uses = count_tested_occurrences(rule);
  return std::ranges::none_of(modulo.canonical(rule.left).arguments(),
                              [&](Term summand) { return summand.is_variable() && uses[summand.variable()] == 1; });
}

Rule extended_rule(const Modulo& modulo, Rule rule, std::uint32_t z) {
  const SymbolId sum = rule.left.symbol();
  for (Term* side : {&rule.left, &rule.right}) *side = modulo.apply(sum, {*side, modulo.terms().variable(z)});
  return rule;
}

bool builds_values_modulo(const Program& program, SymbolId symbol) {
  const Theory theory = program.signature[symbol].theory;
  return theory == Theory::AssociativeCommutative ||
         (theory == Theory::Commutative && program.rules_of(symbol).empty());
}

bool is_value(const Program& program, SymbolId symbol) {
  const Symbol& about = program.signature[symbol];
  return about.kind != SymbolKind::Function || builds_values_modulo(program, symbol) ||
         (about.origin == Origin::Declared && is_sort(program.signature, about.result));
}

bool is_value(const Program& program, Term term) {
  return !has_subterm(term, [&](Term part) { return part.is_application() && !is_value(program, part.symbol()); });
}

bool is_theory_symbol(const Program& program, SymbolId symbol) {
  const Symbol& about = program.signature[symbol];
  if (about.theory != Theory::Free) return true;
  const std::span<const std::uint32_t> rules = program.rules_of(symbol);
  if (!rules.empty() && about.origin == Origin::Declared && is_sort(program.signature, about.result)) return true;
  return !std::ranges::all_of(rules,
                              [&](std::uint32_t i) { return is_constructor_based(program, program.rules()[i]); });
}

bool is_sort(const Signature& signature, Term type) {
  return type && type.is_application() && signature[type.symbol()].kind == SymbolKind::Sort;
}

}  // namespace valley
