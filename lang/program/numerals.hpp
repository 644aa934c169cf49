// What a numeral means in each type that has numerals.
//
// Int has them all. A type with just `0` and a successor has the natural ones. Any other type has those that it
// declares as constants, as in `data Bit = 0 | 1` or `op 0, 1 :: Ring`.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lang/program/program.hpp"

namespace valley {

struct Numeral {
  /// Without leading zeros.
  std::string_view digits;
  bool negative = false;
  /// In a pattern, a unary numeral must be spelt out however large it is.
  bool in_pattern = false;
};

std::string_view without_leading_zeros(std::string_view digits);

class Numerals {
 public:
  explicit Numerals(Program& program) : program_(program) {}

  /// False if the type has that numeral already.
  bool declare(SymbolId type, std::string_view digits, SymbolId constant);

  bool has_any(SymbolId type) const { return type == builtin::kInt || constants_.contains(type); }
  bool has(SymbolId type, const Numeral& numeral) const;
  std::optional<Peano> unary(SymbolId type) const;

  /// The type must have the numeral. Throws SourceError when it is too large to spell out.
  Term term(SymbolId type, const Numeral& numeral, Span span);

 private:
  Term spell_out(Peano type, std::size_t value);

  Program& program_;
  std::unordered_map<SymbolId, std::map<std::string, SymbolId, std::less<>>> constants_;
  /// By their successor: the numerals from 0 up.
  std::unordered_map<SymbolId, std::vector<Term>> spelt_out_;
};

}  // namespace valley
