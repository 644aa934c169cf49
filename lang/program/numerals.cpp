#include "lang/program/numerals.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lang/syntax/report.hpp"
#include "lang/term/integer.hpp"

namespace valley {
namespace {

/// Larger unary numerals are built by the engines, as far as they are looked at.
constexpr unsigned long kLargestEager = 1000;
constexpr unsigned long kLargestSpeltOut = 1'000'000;

}  // namespace

std::string_view without_leading_zeros(std::string_view digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1));
}

bool Numerals::declare(SymbolId type, std::string_view digits, SymbolId constant) {
  return constants_[type].emplace(digits, constant).second;
}

std::optional<Peano> Numerals::unary(SymbolId type) const {
  const std::vector<SymbolId>& constructors = program_.signature[type].constructors;
  const auto peano = constructors.empty() ? std::nullopt : program_.signature.peano(constructors[0]);
  return peano && program_.signature[peano->zero].name == "0" ? peano : std::nullopt;
}

bool Numerals::has(SymbolId type, const Numeral& numeral) const {
  if (type == builtin::kInt) return true;
  return !numeral.negative && has_any(type) && (unary(type) || constants_.at(type).contains(numeral.digits));
}

Term Numerals::term(SymbolId type, const Numeral& numeral, Span span) {
  TermStore& terms = program_.terms;
  const mpz_class value(std::string(numeral.digits), 10);
  if (type == builtin::kInt) return integer_term(terms, numeral.negative ? -value : value);

  const auto peano = unary(type);
  const auto& constants = constants_.at(type);
  const auto constant = constants.find(numeral.digits);
  if (constant != constants.end() || !peano) return terms.apply(constant->second);

  const bool is_free = program_.signature[type].kind == SymbolKind::DataType;
  if (value > kLargestEager && is_free && !numeral.in_pattern) {
    return terms.apply(builtin::kNumeral, {integer_term(terms, value), terms.apply(peano->zero)});
  }
  if (value > kLargestSpeltOut) {
    fail(span, "this numeral is too large to be spelt out in unary",
         {fmt::format("the largest here is {}", kLargestSpeltOut)});
  }
  return spell_out(*peano, value.get_ui());
}

Term Numerals::spell_out(Peano type, std::size_t value) {
  std::vector<Term>& known = spelt_out_[type.successor];
  if (known.empty()) known.push_back(program_.terms.apply(type.zero));
  while (known.size() <= value) known.push_back(program_.terms.apply(type.successor, {known.back()}));
  return known[value];
}

}  // namespace valley
