#include "interp/check/arithmetic.hpp"

#include <algorithm>
#include <utility>

namespace valley::check {
namespace {

/// A larger literal is an unknown.
constexpr std::uint64_t kLargestLiteral = std::uint64_t{1} << 44U;

}  // namespace

bool is_numeric(const System& system, Term type) {
  if (!type || !type.is_application()) return false;
  if (type.is(builtin::kInt)) return true;
  const std::vector<SymbolId>& listed = system[type.symbol()].constructors;
  if (listed.empty() || system[type.symbol()].kind != SymbolKind::DataType) return false;
  const auto peano = system.program().signature.peano(listed[0]);
  return peano && peano->zero == listed[0] && system.source().is_free(listed[0]) && system.source().is_free(listed[1]);
}

Linear Arithmetic::difference(Term a, Term b) { return difference(value(a), value(b)); }

Linear Arithmetic::difference(const Linear& a, const Linear& b) {
  if (auto form = combine(1, a, -1, b)) return std::move(*form);
  return Linear::unknown(unknowns_++);
}

Linear Arithmetic::value(Term term) {
  if (const auto known = values_.find(term); known != values_.end()) return known->second;
  system_->tick();
  std::optional<Linear> form = interpret(term);
  return values_[term] = form ? std::move(*form) : unknown(term);
}

std::optional<Linear> Arithmetic::interpret(Term term) {
  if (term.is_character()) return Linear{.constant = term.character()};
  if (term.is_integer()) {
    if (term.magnitude().empty()) return Linear();
    if (term.magnitude().size() > 1 || term.magnitude()[0] > kLargestLiteral) return std::nullopt;
    return Linear{.constant = static_cast<std::int64_t>(term.magnitude()[0]) * (term.is_negative() ? -1 : 1)};
  }
  if (term.is_variable()) return std::nullopt;
  if (term.is(builtin::kAdd)) return combine(1, value(term[0]), 1, value(term[1]));
  if (term.is(builtin::kSubtract)) return combine(1, value(term[0]), -1, value(term[1]));
  if (term.is(builtin::kMultiply)) {
    const Linear a = value(term[0]);
    const Linear b = value(term[1]);
    if (a.is_constant()) return combine(a.constant, b, 0, {});
    return b.is_constant() ? combine(b.constant, a, 0, {}) : std::nullopt;
  }
  const Symbol& symbol = (*system_)[term.symbol()];
  if (symbol.kind != SymbolKind::Constructor || !is_numeric(*system_, symbol.result)) return std::nullopt;
  if (term.arity() == 0) return Linear();
  const Linear predecessor = value(term[0]);
  assume(predecessor, 0);
  return combine(1, predecessor, 1, {.constant = 1});
}

Linear Arithmetic::unknown(Term term) {
  if (system_->is_arithmetic(term)) operations_.push_back(term);
  return Linear::unknown(unknowns_++);
}

bool Arithmetic::knows(Term term) const {
  if (term.is_literal() || values_.contains(term)) return true;
  check_depth();
  const bool is_linear = term.is(builtin::kAdd) || term.is(builtin::kSubtract) || term.is(builtin::kMultiply);
  return is_linear && knows(term[0]) && knows(term[1]);
}

void Arithmetic::assume(Linear form, std::int64_t least) {
  if (!__builtin_sub_overflow(form.constant, least, &form.constant)) inequalities_.push_back(std::move(form));
}

/// What is known of a nonlinear operation depends on the signs of its operands, so inner ones come first.
void Arithmetic::bound_operations() {
  while (!operations_.empty()) {
    const auto smallest = std::ranges::min_element(operations_, {}, &Term::size);
    const Term operation = *smallest;
    const std::size_t waiting = operations_.size();
    const auto place = smallest - operations_.begin();
    value(operation[0]);
    value(operation[1]);
    if (operations_.size() > waiting) continue;
    operations_.erase(operations_.begin() + place);
    if (operation.is(builtin::kMultiply)) bound_product(operation);
    if (operation.is(builtin::kDivide) || operation.is(builtin::kModulo)) bound_division(operation[0], operation[1]);
  }
}

void Arithmetic::bound_division(Term dividend, Term divisor) {
  const Linear a = value(dividend);
  const Linear b = value(divisor);
  const Linear quotient = value(system_->terms().apply(builtin::kDivide, {dividend, divisor}));
  const Linear remainder = value(system_->terms().apply(builtin::kModulo, {dividend, divisor}));
  if (follows(difference({}, b), 1)) {
    assume(difference({}, remainder), 0);
    assume(difference(remainder, b), 1);
  }
  if (!follows(b, 1)) return;
  assume(remainder, 0);
  assume(difference(b, remainder), 1);
  if (const auto whole = b.is_constant() ? combine(b.constant, quotient, 1, remainder) : std::nullopt) {
    assume(difference(a, *whole), 0);
    assume(difference(*whole, a), 0);
  } else if (follows(a, 0)) {
    assume(quotient, 0);
    assume(difference(a, remainder), 0);
    assume(difference(a, quotient), follows(a, 1) && follows(b, 2) ? 1 : 0);
  }
}

void Arithmetic::bound_product(Term product) {
  const Linear whole = value(product);
  for (std::size_t i = 0; i < 2; ++i) {
    const Linear a = value(product[i]);
    const Linear b = value(product[1 - i]);
    if (a == b || (follows(a, 0) && follows(b, 0))) assume(whole, 0);
    if (a == b || (follows(a, 0) && follows(b, 1)))
      assume(difference(whole, a), follows(a, 1) && follows(b, 2) ? 1 : 0);
  }
}

bool Arithmetic::follows(const Linear& form, std::int64_t least) {
  std::optional<Linear> denial = combine(-1, form, least - 1, {.constant = 1});
  if (!denial) return false;
  if (denial->is_constant()) return denial->constant < 0;
  std::vector<Linear> all = inequalities_;
  all.push_back(std::move(*denial));
  system_->tick(10 * all.size());
  return check::is_contradictory(std::move(all));
}

bool Arithmetic::entails(const Linear& form, std::int64_t least) {
  bound_operations();
  return follows(form, least);
}

bool Arithmetic::is_contradictory() {
  bound_operations();
  system_->tick(10 * inequalities_.size());
  return check::is_contradictory(inequalities_);
}

}  // namespace valley::check
