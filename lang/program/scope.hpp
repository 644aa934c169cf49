// What the names of one module mean.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_map>

#include "lang/syntax/operators.hpp"
#include "lang/syntax/report.hpp"
#include "lang/syntax/tree.hpp"
#include "lang/term/signature.hpp"

namespace valley {

/// The name under which a module's own `-x` is kept, apart from its `x - y`.
inline constexpr std::string_view kNegationName = "unary -";

/// Nearer names hide farther ones.
enum class Distance : std::uint8_t { Own, Imported, Prelude };

struct Meaning {
  SymbolId symbol{};
  Distance distance = Distance::Own;
  /// Where it was first declared or defined.
  Span span;
  /// Of an imported name.
  std::string_view module;
  /// Another imported module that has the same name, which makes it ambiguous.
  std::string_view rival;
  bool is_private = false;
};

/// It keeps the views that it is given.
class Names {
 public:
  /// Nothing when the name is unknown. Throws SourceError when it is ambiguous.
  const Meaning* find(std::string_view name, Span use) const;
  Meaning* find_own(std::string_view name);
  bool has(std::string_view name) const { return meanings_.contains(name); }
  /// Whether `name` alone stands for `symbol`.
  bool means(std::string_view name, SymbolId symbol) const;

  void define(std::string_view name, SymbolId symbol, Span span);
  void import(std::string_view name, const Meaning& meaning);

  /// Why a name is unknown, or what it may have been meant as.
  Notes explain_unknown(std::string_view name) const;
  const std::unordered_map<std::string_view, Meaning>& all() const { return meanings_; }

 private:
  std::unordered_map<std::string_view, Meaning> meanings_;
  /// The modules that keep these names private.
  std::unordered_map<std::string_view, std::string_view> withheld_;
};

struct Scope {
  std::string_view module;
  Names values;
  Names types;
  Operators operators;
  /// The type of the numerals whose place demands none.
  SymbolId numeral_type = builtin::kInt;

  /// Adds the public names of `other`, both alone and qualified by its module.
  void import(const Scope& other, Distance distance, Arena& arena);
};

}  // namespace valley
