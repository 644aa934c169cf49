#include "lang/program/scope.hpp"

#include <fmt/core.h>

namespace valley {

const Meaning* Names::find(std::string_view name, Span use) const {
  const auto found = meanings_.find(name);
  if (found == meanings_.end()) return nullptr;
  const Meaning& meaning = found->second;
  if (!meaning.rival.empty()) {
    fail(use, fmt::format("{} is ambiguous", quote(name)),
         {meaning.module == meaning.rival
              ? fmt::format("two imported files are called {}; rename one", quote(meaning.module))
              : fmt::format("write `{1}.{0}` or `{2}.{0}`", name, meaning.module, meaning.rival)});
  }
  return &meaning;
}

Meaning* Names::find_own(std::string_view name) {
  const auto found = meanings_.find(name);
  return found != meanings_.end() && found->second.distance == Distance::Own ? &found->second : nullptr;
}

bool Names::means(std::string_view name, SymbolId symbol) const {
  const auto found = meanings_.find(name);
  return found != meanings_.end() && found->second.symbol == symbol && found->second.rival.empty();
}

void Names::define(std::string_view name, SymbolId symbol, Span span) {
  meanings_[name] = {.symbol = symbol, .span = span};
}

void Names::import(std::string_view name, const Meaning& meaning) {
  if (meaning.is_private) {
    withheld_[name] = meaning.module;
    return;
  }
  Meaning& known = meanings_.try_emplace(name, meaning).first->second;
  if (meaning.distance < known.distance) known = meaning;
  if (meaning.distance == known.distance && meaning.symbol != known.symbol) known.rival = meaning.module;
}

Notes Names::explain_unknown(std::string_view name) const {
  if (const auto found = withheld_.find(name); found != withheld_.end()) {
    return {fmt::format("it is private to {}", quote(found->second))};
  }
  Speller speller(name);
  for (const auto& [candidate, meaning] : meanings_) speller.consider(candidate);
  return speller.suggestion();
}

void Scope::import(const Scope& other, Distance distance, Arena& arena) {
  operators.add_module(other.module);
  for (const auto names : {&Scope::values, &Scope::types}) {
    for (auto [name, meaning] : (other.*names).all()) {
      if (meaning.distance != Distance::Own) continue;
      meaning.distance = distance;
      meaning.module = other.module;
      const std::string_view qualified = arena.keep(fmt::format("{}.{}", other.module, name));
      (this->*names).import(name, meaning);
      (this->*names).import(qualified, meaning);
      if (meaning.is_private) continue;
      if (meaning.symbol == other.numeral_type && numeral_type == builtin::kInt) numeral_type = meaning.symbol;
      if (is_operator_name(name)) {
        operators.set_fixity(name, other.operators.fixity(name));
        operators.set_fixity(qualified, other.operators.fixity(name));
      }
    }
  }
}

}  // namespace valley
