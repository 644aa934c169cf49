#include "interp/rewrite/reach.hpp"

#include <algorithm>
#include <iterator>

#include "interp/rewrite/shapes.hpp"
#include "lang/term/subterms.hpp"

namespace valley {

std::vector<SymbolId> Reach::successors(SymbolId symbol) const {
  if (program_.signature[symbol].kind == SymbolKind::Closure) return {program_.signature[symbol].target};
  std::vector<SymbolId> symbols;
  const auto add = [&](Term term) { std::ranges::copy(heads_in(term), std::back_inserter(symbols)); };
  for (const std::uint32_t index : program_.rules_of(symbol)) {
    const Rule& rule = program_.rules()[index];
    std::ranges::for_each(rule.left.arguments(), add);
    add(rule.right);
    for (const Condition& condition : rule.conditions) {
      add(condition.left);
      add(condition.right);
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
  for (const SymbolId symbol : heads_in(term)) {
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

std::optional<SymbolId> find_theory_symbol(const Program& program, const std::vector<Condition>& goals) {
  return Reach(program, [&](SymbolId symbol) { return is_theory_symbol(program, symbol); }).find(goals);
}

}  // namespace valley
