#include "interp/rewrite/agreement.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include <unordered_map>
#include "interp/rewrite/join.hpp"
#include "interp/rewrite/peano_model.hpp"
#include "lang/program/budget.hpp"
#include "lang/term/integer.hpp"
#include "lang/term/subterms.hpp"

namespace valley::rewrite {
namespace {

constexpr std::size_t kPairsToFindAChoice = 32;
constexpr std::size_t kMostPairs = 1000;
constexpr std::uint32_t kPollsPerSymbol = 500;

/// A recursion over a sum combines its parts in the order of the match. With these, that order does not matter.
Theories with_commuting_operations(const Program& program, Theories theories) {
  constexpr std::array<std::string_view, 4> kOfThePrelude{"&&", "||", "min", "max"};
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    const SymbolId id{i};
    const Symbol& symbol = program.signature[id];
    const bool is_listed = symbol.arity == 2 && std::ranges::count(kOfThePrelude, symbol.name) > 0;
    if (id == builtin::kAdd || id == builtin::kMultiply || (is_listed && program.is_standard(id))) {
      theories.set(id, Theory::AssociativeCommutative);
    }
  }
  return theories;
}

/// How two terms may compare, as a set of bits.
enum Outcomes : std::uint8_t { kBelow = 1, kLevel = 2, kAbove = 4, kAnyOutcome = 7 };

unsigned outcomes_of(SymbolId comparison) {
  constexpr std::array<unsigned, 6> kFromEqualOn{kLevel,          kBelow | kAbove, kBelow,
                                                 kBelow | kLevel, kAbove,          kAbove | kLevel};
  return kFromEqualOn[index_of(comparison) - index_of(builtin::kEqual)];
}

/// Whether two of the conditions want different constants of one term, or different orders of two.
bool exclude_each_other(const Program& program, std::span<const Condition> conditions) {
  std::unordered_map<Term, Term> constants;
  std::unordered_map<Term, std::unordered_map<Term, unsigned>> ruled_out;
  return std::ranges::any_of(conditions, [&](const Condition& condition) {
    const auto [kind, test, value] = condition;
    const bool is_constant =
        value.is_literal() || (value.is_ground() && value.arity() == 0 && program.is_free(value.symbol()));
    if (kind != Condition::Kind::Join || !is_constant) return false;
    if (!test.is_application() || test.symbol() < builtin::kEqual || test.symbol() > builtin::kGreaterEqual) {
      return constants.try_emplace(test, value).first->second != value;
    }
    const unsigned failing = outcomes_of(test.symbol()) ^ (value.is(builtin::kTrue) ? kAnyOutcome : 0);
    ruled_out[test[1]][test[0]] |= (failing & kLevel) | (failing & kBelow) << 2U | (failing & kAbove) >> 2U;
    return (ruled_out[test[0]][test[1]] |= failing) == kAnyOutcome;
  });
}

/// The critical pairs of one symbol. Its functions throw LimitReached when unification takes too long.
class Pairs {
 public:
  Pairs(Rulebook& rules, SymbolId symbol)
      : rules_(rules),
        program_(rules.program()),
        symbol_(symbol),
        terms_(&program_.terms),
        modulo_(rules.theories(), terms_, limited_to(kPollsPerSymbol)),
        joiner_(rules, terms_) {}

  /// Of rules without C or AC patterns. Those for a `sort` are trusted where they have conditions.
  bool are_ambiguous() {
    const bool is_trusted = is_sort(program_.signature, program_.signature[symbol_].result);
    return rules_.is_ambiguous(symbol_, terms_, [&](const CriticalPair& pair) {
      return (is_trusted && !pair.conditions.empty()) || exclude_each_other(program_, pair.conditions) ||
             joiner_.joins(pair);
    });
  }

  bool come_to_different_values() {
    return any_at_root([&](const Rule& first, const Rule& second) {
      std::size_t count = 0;
      bool differ = false;
      superpose(modulo_, first, {}, second, [&](const CriticalPair& pair, std::uint32_t /*unused*/) {
        const Term one = joiner_.normal_form(pair.outer);
        const Term other = joiner_.normal_form(pair.inner);
        differ = one && other && one != other && is_value(program_, one) && is_value(program_, other);
        return differ || ++count == kPairsToFindAChoice;
      });
      return differ;
    });
  }

  Doubt doubt() {
    const Modulo loosely(with_commuting_operations(program_, rules_.theories()), terms_);
    const auto stays_open = [&](const Rule& outer, const Position& position, const Rule& inner) {
      return superpose(modulo_, outer, position, inner, [&](const CriticalPair& pair, std::uint32_t /*unused*/) {
        return ++count_ > kMostPairs || !is_harmless(pair, loosely);
      });
    };
    if (any_at_root([&](const Rule& first, const Rule& second) { return stays_open(first, {}, second); })) {
      return Doubt::Always;
    }
    bool is_open = false;
    for (const std::uint32_t outer : program_.rules_of(symbol_)) {
      visit_positions(modulo_.canonical(rule(outer).left), [&](Term part, const Position& position) {
        if (position.empty() || !part.is_application()) return true;
        for (const std::uint32_t inner : program_.rules_of(part.symbol())) {
          is_open = is_open || stays_open(rule(outer), position, rule(inner));
        }
        return !is_open;
      });
    }
    return is_open ? Doubt::OnUnknowns : Doubt::None;
  }

 private:
  const Rule& rule(std::uint32_t index) const { return program_.rules()[index]; }

  /// A rule overlaps itself if it can match in several ways.
  bool any_at_root(FunctionRef<bool(const Rule&, const Rule&)> test) {
    const std::span<const std::uint32_t> own = program_.rules_of(symbol_);
    for (std::size_t i = 0; i < own.size(); ++i) {
      const Rule& later = rule(own[i]);
      for (const std::uint32_t earlier : own.first(has_patterns_modulo(rules_.theories(), later) ? i + 1 : i)) {
        modulo_.tick();
        if (rule(earlier).otherwise == later.otherwise && test(rule(earlier), later)) return true;
      }
    }
    return false;
  }

  bool is_harmless(const CriticalPair& pair, const Modulo& loosely) {
    if (pair.is_trivial() || exclude_each_other(program_, pair.conditions) || joiner_.refutes(pair.conditions))
      return true;
    const Term one = joiner_.normal_form(pair.outer);
    const Term other = joiner_.normal_form(pair.inner);
    return one && other && (one == other || folded(one, loosely) == folded(other, loosely));
  }

  /// Canonical, with the numbers of each built-in sum or product made one, and left out if that changes nothing.
  Term folded(Term term, const Modulo& loosely) {
    modulo_.tick();
    term = map_arguments(terms_, term, [&](Term part) { return folded(part, loosely); });
    if (term.arity() > 0) term = loosely.apply(term.symbol(), term.arguments());
    const bool adds = term.is(builtin::kAdd);
    if (!adds && !term.is(builtin::kMultiply)) return term;
    const mpz_class unit = adds ? 0 : 1;
    mpz_class number = unit;
    std::vector<Term> parts;
    for (const Term part : term.arguments()) {
      if (!part.is_integer()) parts.push_back(part);
      if (part.is_integer()) number = adds ? mpz_class(number + integer_value(part)) : number * integer_value(part);
    }
    if (number != unit || parts.empty()) parts.push_back(integer_term(terms_, number));
    return loosely.apply(term.symbol(), parts);
  }

  Rulebook& rules_;
  const Program& program_;
  SymbolId symbol_;
  TermStore terms_;
  Modulo modulo_;
  Joiner joiner_;
  std::size_t count_ = 0;
};

bool any_rule_of(const Program& program, SymbolId symbol, FunctionRef<bool(const Rule&)> test) {
  return std::ranges::any_of(program.rules_of(symbol),
                             [&](std::uint32_t index) { return test(program.rules()[index]); });
}

bool matches_modulo(const Rulebook& rules, SymbolId symbol) {
  return any_rule_of(rules.program(), symbol,
                     [&](const Rule& rule) { return has_patterns_modulo(rules.theories(), rule); });
}

bool look_for_choice(Rulebook& rules, SymbolId symbol) {
  if (rules.chooses_itself(symbol)) return true;
  if (builds_values_modulo(rules.program(), symbol)) return false;
  if (!matches_modulo(rules, symbol))
    return rules.program().rules_of(symbol).size() > 1 && Pairs(rules, symbol).are_ambiguous();
  try {
    return Pairs(rules, symbol).come_to_different_values();
  } catch (const LimitReached&) {
    return false;
  }
}

}  // namespace

bool is_seen_to_choose(Rulebook& rules, SymbolId symbol) {
  // Joining a pair may search in a condition, and so ask again.
  if (!rules.seen_to_choose.try_emplace(symbol, true).second) return rules.seen_to_choose[symbol];
  const bool chooses = look_for_choice(rules, symbol);
  return rules.seen_to_choose[symbol] = chooses;
}

Doubt doubt_about(Rulebook& rules, SymbolId symbol) {
  const Program& program = rules.program();
  // The standard modules are written so that the match does not matter, though that often takes induction to show.
  const bool is_own = any_rule_of(program, symbol, [&](const Rule& rule) { return !program.is_standard(rule.span); });
  if (!is_own || (!is_theory_symbol(program, symbol) && !matches_modulo(rules, symbol))) return Doubt::None;
  if (is_peano_arithmetic(rules, symbol)) return Doubt::None;
  try {
    return Pairs(rules, symbol).doubt();
  } catch (const LimitReached&) {
    return Doubt::Always;
  }
}

}  // namespace valley::rewrite
