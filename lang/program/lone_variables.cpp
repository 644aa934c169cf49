#include "lang/program/lone_variables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

namespace valley {
namespace {

/// A shorter name is one letter away from too many others.
constexpr std::size_t kShortestMisspelt = 4;

struct Occurrences {
  std::size_t count = 0;
  bool is_compared = false;
};

std::vector<Occurrences> occurrences_in(const Clause& clause, const Signature& signature) {
  std::vector<Occurrences> found(clause.binders.size());
  std::vector<const Expression*> due{clause.left, clause.right};
  for (const Test& test : clause.tests) due.insert(due.end(), {test.left, test.right});
  while (!due.empty()) {
    const Expression* expression = due.back();
    due.pop_back();
    if (expression == nullptr) continue;
    if (expression->kind == Expression::Kind::Variable) ++found[expression->binder].count;
    due.insert(due.end(), expression->parts.begin(), expression->parts.end());
    if (expression->kind != Expression::Kind::Call) continue;
    const Symbol& symbol = signature[expression->symbol];
    if (symbol.builtin == Builtin::None || symbol.name.find_first_of("<>") != 0) continue;
    for (const Expression* operand : expression->parts) {
      if (operand->kind == Expression::Kind::Variable) found[operand->binder].is_compared = true;
    }
  }
  return found;
}

bool is_nil(std::string_view name) { return name == "nil" || name == "Nil"; }

Notes constant_like(std::string_view name, SymbolId type, const Signature& signature) {
  if (type == builtin::kList && is_nil(name)) return {"did you mean `[]`?"};
  if (name.size() < kShortestMisspelt) return {};
  Speller speller(name);
  for (const SymbolId constructor : signature[type].constructors) {
    const Symbol& symbol = signature[constructor];
    // `state1` is named after `state` on purpose, but `statee` is not.
    const bool is_derived = name.starts_with(symbol.name) && name != symbol.name + name[name.size() - 2];
    if (symbol.arity == 0 && !is_derived) speller.consider(symbol.name);
  }
  return speller.suggestion();
}

}  // namespace

void warn_of_lone_variables(const Clause& clause, bool has_fallback, Types& types, Context& context) {
  const bool has_nil = std::ranges::any_of(clause.binders, is_nil, &Binder::name);
  if (clause.is_equation() || (clause.is_rule() && clause.tests.empty() && !has_fallback && !has_nil)) return;
  const Signature& signature = context.program.signature;
  const std::vector<Occurrences> occurrences = occurrences_in(clause, signature);
  for (std::size_t i = 0; i < occurrences.size(); ++i) {
    const Binder& binder = clause.binders[i];
    if (occurrences[i].count != 1 || binder.depth > 0 || binder.type == kNoType || binder.name.starts_with('_'))
      continue;
    const bool is_in_left_side = clause.is_rule() && binder.span.begin < (*clause.item)[0].span.end;
    // The warnings about names see to `True`.
    const bool is_capital = binder.name[0] >= 'A' && binder.name[0] <= 'Z';
    if (!is_nil(binder.name) && ((is_in_left_side && !has_fallback) || is_capital)) continue;
    const std::optional<SymbolId> type = types.symbol_of(binder.type);
    if (Notes guess = type ? constant_like(binder.name, *type, signature) : Notes(); !guess.empty()) {
      context.report.warn(binder.span,
                          fmt::format("{} is a variable here, and stands for any value", quote(binder.name)),
                          std::move(guess));
    } else if (clause.is_rule() && occurrences[i].is_compared && (!type || type == builtin::kInt)) {
      // The constructors of a `data` type would be tried in turn.
      context.report.warn(binder.span,
                          fmt::format("nothing gives {} a value, so {}this test waits for ever", quote(binder.name),
                                      type ? "" : "on numbers "),
                          {"it is a new variable, which occurs nowhere else in the rule"});
    }
  }
}

}  // namespace valley
