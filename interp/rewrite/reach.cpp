#include "interp/rewrite/reach.hpp"

#include <algorithm>

#include "lang/term/substitution.hpp"

namespace valley {
namespace {

void add_symbols(Term term, std::vector<SymbolId>& symbols) {
  visit_subterms(term, [&](Term part) {
    if (part.is_application()) symbols.push_back(part.symbol());
    return true;
  });
}

}  // namespace

std::vector<SymbolId> Reach::successors(SymbolId symbol) const {
  if (program_.signature[symbol].kind == SymbolKind::Closure) return {program_.signature[symbol].target};
  std::vector<SymbolId> symbols;
  for (const std::uint32_t index : program_.rules_of(symbol)) {
    const Rule& rule = program_.rules()[index];
    for (const Term pattern : rule.left.arguments()) add_symbols(pattern, symbols);
    add_symbols(rule.right, symbols);
    for (const Condition& condition : rule.conditions) {
      add_symbols(condition.left, symbols);
      add_symbols(condition.right, symbols);
    }
  }
  return symbols;
}

std::optional<SymbolId> Reach::find(SymbolId start) {
  if (const auto known = known_.find(start); known != known_.end()) return known->second;
  std::unordered_map<SymbolId, SymbolId> reached_from{{start, start}};
  std::vector<SymbolId> queue{start};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    SymbolId symbol = queue[next];
    const auto known = known_.find(symbol);
    if (known != known_.end() && !known->second) continue;
    if (known != known_.end() || wanted_(symbol)) {
      const SymbolId found = known != known_.end() ? *known->second : symbol;
      for (; symbol != start; symbol = reached_from[symbol]) known_[symbol] = found;
      return known_[start] = found;
    }
    for (const SymbolId successor : successors(symbol)) {
      if (reached_from.try_emplace(successor, symbol).second) queue.push_back(successor);
    }
  }
  for (const SymbolId symbol : queue) known_[symbol] = std::nullopt;
  return std::nullopt;
}

std::optional<SymbolId> Reach::find(Term term) {
  std::vector<SymbolId> symbols;
  add_symbols(term, symbols);
  for (const SymbolId symbol : symbols) {
    if (const auto found = find(symbol)) return found;
  }
  return std::nullopt;
}

std::optional<SymbolId> Reach::find(const std::vector<Condition>& goals) {
  for (const Condition& goal : goals) {
    if (const auto found = find(goal.left)) return found;
    if (const auto found = find(goal.right)) return found;
  }
  return std::nullopt;
}

bool is_constructor_based(const Program& program, const Rule& rule) {
  std::vector<SymbolId> symbols;
  for (const Term pattern : rule.left.arguments()) add_symbols(pattern, symbols);
  return program.signature[rule.left.symbol()].kind == SymbolKind::Function &&
         std::ranges::all_of(symbols, [&](SymbolId id) { return program.is_free(id); });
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

bool is_determined(const Rule& rule) {
  const std::size_t on_the_left = variables_of(rule.left).size();
  return std::ranges::all_of(variables_of(rule.right), [&](Term used) { return used.variable() < on_the_left; });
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
  bool all = true;
  visit_subterms(term,
                 [&](Term part) { return all = all && (!part.is_application() || is_value(program, part.symbol())); });
  return all;
}

bool is_sort(const Signature& signature, Term type) {
  return type && type.is_application() && signature[type.symbol()].kind == SymbolKind::Sort;
}

}  // namespace valley
