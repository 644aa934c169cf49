#include "interp/rewrite/peano_model.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <array>
#include "interp/rewrite/join.hpp"
#include "lang/term/integer.hpp"

namespace valley::rewrite {
namespace {

/// It bounds the size of a polynomial, and the depth of recursion.
constexpr std::uint32_t kLargestSide = 24;

/// The coefficient of each product of variables. None is 0.
using Polynomial = std::map<std::multiset<std::uint32_t>, mpz_class>;

Polynomial sum_of(Polynomial a, const Polynomial& b) {
  for (const auto& [factors, coefficient] : b) a[factors] += coefficient;
  return a;
}

Polynomial product_of(const Polynomial& a, const Polynomial& b) {
  Polynomial product;
  for (const auto& [first, first_coefficient] : a) {
    for (const auto& [second, second_coefficient] : b) {
      std::multiset<std::uint32_t> factors = first;
      factors.insert(second.begin(), second.end());
      product[factors] += first_coefficient * second_coefficient;
    }
  }
  return product;
}

class PeanoModel {
 public:
  PeanoModel(Rulebook& rules, Peano peano)
      : rules_(rules), program_(rules.program()), peano_(peano), terms_(&program_.terms), joiner_(rules, terms_) {}

  /// Guesses the meaning from one example, and takes it for granted while the rules are checked.
  bool interprets(SymbolId symbol) {
    if (adds_.contains(symbol)) return true;
    if (!rules_.theories().is_ac(symbol) || !always_applies(symbol)) return false;
    const Term one = terms_.apply(peano_.successor, {terms_.apply(peano_.zero)});
    adds_[symbol] = joiner_.normal_form(terms_.apply(symbol, {one, one})) != one;
    return std::ranges::all_of(program_.rules_of(symbol), [&](std::uint32_t index) {
      const Rule& rule = program_.rules()[index];
      const std::optional<Polynomial> left = value_of(rule.left);
      return left && left == value_of(rule.right);
    });
  }

 private:
  bool always_applies(SymbolId symbol) {
    const std::array numerals{terms_.apply(peano_.zero), terms_.apply(peano_.successor, {terms_.variable(0)})};
    const Modulo modulo(rules_.theories(), terms_);
    for (const Term first : numerals) {
      for (const Term second : numerals) {
        const Term call = modulo.apply(symbol, {first, shift_variables(terms_, second, 1)});
        const Term result = joiner_.normal_form(call);
        if (!result || result == call) return false;
      }
    }
    return true;
  }

  std::optional<Polynomial> value_of(Term term) {
    if (term.is_variable()) return Polynomial{{{term.variable()}, 1}};
    if (!term.is_application() || term.size() > kLargestSide) return std::nullopt;
    if (term.is(peano_.zero)) return Polynomial();
    const bool is_successor = term.is(peano_.successor);
    if (!is_successor && !interprets(term.symbol())) return std::nullopt;
    const bool adds = is_successor || adds_[term.symbol()];
    Polynomial value;
    if (is_successor || !adds) value[{}] = 1;
    for (const Term argument : term.arguments()) {
      const std::optional<Polynomial> part = value_of(argument);
      if (!part) return std::nullopt;
      value = adds ? sum_of(std::move(value), *part) : product_of(value, *part);
    }
    return value;
  }

  Rulebook& rules_;
  const Program& program_;
  Peano peano_;
  TermStore terms_;
  Joiner joiner_;
  /// False for one that multiplies.
  std::map<SymbolId, bool> adds_;
};

}  // namespace

bool is_peano_arithmetic(Rulebook& rules, SymbolId symbol) {
  const Program& program = rules.program();
  const Term type = program.signature[symbol].result;
  if (!type || !type.is_application() || program.signature[type.symbol()].kind != SymbolKind::DataType) return false;
  const std::vector<SymbolId>& listed = program.signature[type.symbol()].constructors;
  const std::optional<Peano> peano = listed.empty() ? std::nullopt : program.signature.peano(listed[0]);
  return peano && program.is_free(peano->zero) && program.is_free(peano->successor) &&
         PeanoModel(rules, *peano).interprets(symbol);
}

}  // namespace valley::rewrite
