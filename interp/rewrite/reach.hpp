// What running a term can lead to: the symbols in it, those in their rules, and so on.
#pragma once

#include <functional>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "lang/program/program.hpp"

namespace valley {

/// Looks for a symbol with some property among those that can be reached, and remembers what it finds.
class Reach {
 public:
  Reach(const Program& program, std::function<bool(SymbolId)> wanted) : program_(program), wanted_(std::move(wanted)) {}

  std::optional<SymbolId> find(SymbolId start);
  std::optional<SymbolId> find(Term term);
  std::optional<SymbolId> find(const std::vector<Condition>& goals);

 private:
  std::vector<SymbolId> successors(SymbolId symbol) const;

  const Program& program_;
  std::function<bool(SymbolId)> wanted_;
  std::unordered_map<SymbolId, std::optional<SymbolId>> known_;
};

/// Whether the left side is a function applied to free constructors, literals and variables.
bool is_constructor_based(const Program& program, const Rule& rule);

/// Whether some variable is bound neither by the left side nor by a pattern of a condition.
bool has_extra_variables(const Rule& rule);

/// Whether the left side binds every variable on the right, so that the conditions have no say in the result.
bool is_determined(const Rule& rule);

/// Whether the symbol is AC, or C without rules. Its normal forms then count as values, whatever its type.
bool builds_values_modulo(const Program& program, SymbolId symbol);

/// Whether an answer may hold the symbol, or all those of the term: any but a function into a `data` type.
bool is_value(const Program& program, SymbolId symbol);
bool is_value(const Program& program, Term term);

/// Whether a type is a `sort`.
bool is_sort(const Signature& signature, Term type);

}  // namespace valley
