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
  /// For when the property has changed.
  void forget() { known_.clear(); }

 private:
  std::vector<SymbolId> successors(SymbolId symbol) const;

  const Program& program_;
  std::function<bool(SymbolId)> wanted_;
  std::unordered_map<SymbolId, std::optional<SymbolId>> known_;
};

/// A symbol of a theory that the goals can reach, if there is one.
std::optional<SymbolId> find_theory_symbol(const Program& program, const std::vector<Condition>& goals);

}  // namespace valley
