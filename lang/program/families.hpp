// The symbols that come in families, one for each arity or each function, and are made when first needed.
#pragma once

#include <cstddef>
#include <string_view>
#include <unordered_map>

#include "lang/program/program.hpp"

namespace valley {

/// The name of every function type. Its arguments are the parameters, and then the result.
inline constexpr std::string_view kFunctionTypeName = "->";

class Families {
 public:
  explicit Families(Program& program) : program_(program) {}

  /// The constructor. Its `result` is the tuple type.
  SymbolId tuple(std::size_t arity);
  /// The most general type of a function value. Its variables are numbered from 0 to `arity`.
  Term function_type(std::size_t arity);
  SymbolId apply(std::size_t arity);
  /// The function value of a symbol whose type is known.
  SymbolId closure(SymbolId target);

 private:
  Program& program_;
  std::unordered_map<std::size_t, SymbolId> tuples_;
  std::unordered_map<std::size_t, Term> function_types_;
  std::unordered_map<std::size_t, SymbolId> applies_;
  std::unordered_map<SymbolId, SymbolId> closures_;
};

}  // namespace valley
