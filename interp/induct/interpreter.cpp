#include "interp/induct/interpreter.hpp"

#include <algorithm>

#include "interp/induct/builtins.hpp"
#include "interp/induct/slots.hpp"
#include "lang/term/comparison.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::induct {
namespace {

constexpr std::size_t kMostMemos = 1U << 19U;

std::uint64_t hash_of_call(SymbolId function, std::span<const Term> arguments) {
  std::uint64_t hash = mixed(1, index_of(function));
  for (const Term argument : arguments) hash = mixed(hash + argument.size(), argument.hash());
  return hash;
}

}  // namespace

Term Interpreter::evaluate(Term term, std::span<const Term> values) {
  calls_left_ = patience_;
  return value_of(term, values);
}

Term Interpreter::apply(SymbolId function, std::span<const Term> arguments) {
  if (std::ranges::count(arguments, Term()) > 0) return {};
  calls_left_ = patience_;
  const Term result = reduce(function, arguments);
  if (!result) memo_of(hash_of_call(function, arguments)) = {hash_of_call(function, arguments), {}};
  return result;
}

Term Interpreter::value_of(Term term, std::span<const Term> values) {
  if (!term.is_application()) return term.is_variable() ? values[place_of(term)] : term;
  if (term.arity() == 0 && theory_.head(term).rules.empty() && !theory_.is_call(term)) return term;
  Slots<Term> arguments(term.arity());
  for (std::size_t i = 0; i < term.arity(); ++i) {
    if (!(arguments.all()[i] = value_of(term[i], values))) return {};
  }
  return reduce(term.symbol(), arguments.all());
}

/// The arguments are normal forms.
Term Interpreter::reduce(SymbolId function, std::span<const Term> arguments) {
  meter_.charge();
  const Operator& head = theory_[function];
  if (head.is_comparison()) {
    const std::optional<std::strong_ordering> order = compare(arguments[0], arguments[1]);
    return order ? theory_.truth(holds(head.builtin, *order)) : theory_.terms.apply(function, arguments);
  }
  const std::uint64_t key = hash_of_call(function, arguments);
  if (memo_of(key).key == key) return memo_of(key).result;
  if (calls_left_ == 0) return {};
  check_depth();
  meter_.charge(3);
  Term result;
  if (head.role != Operator::Role::Function && head.rules.empty()) {
    result = theory_.terms.apply(function, arguments);
    if (result.size() > patience_) return {};
  } else {
    --calls_left_;
    result = head.builtin == Builtin::None ? by_rules(function, arguments)
                                           : by_builtin(theory_.terms.apply(function, arguments));
  }
  // The table starts small, since most claims are settled after a few tests.
  if (++misses_ > 2 * memos_.size() && memos_.size() < kMostMemos) memos_.assign(8 * memos_.size(), {});
  if (result) memo_of(key) = {key, result};
  return result;
}

Term Interpreter::by_rules(SymbolId function, std::span<const Term> arguments) {
  const Operator& head = theory_[function];
  for (const LawId id : head.rules) {
    const Law& rule = theory_.laws[id];
    Slots<Term> slots(rule.variables.size());
    bool applies = true;
    for (std::size_t i = 0; applies && i < arguments.size(); ++i)
      applies = theory_.match(rule.left[i], arguments[i], slots.all());
    for (std::size_t i = 0; applies && i < rule.conditions.size(); ++i) {
      const auto [subject, pattern] = rule.conditions[i];
      const Term left = value_of(subject, slots.all());
      const Term right = theory_.is_pattern(pattern) ? pattern : value_of(pattern, slots.all());
      if (!left || !right) return {};
      applies = theory_.match(right, left, slots.all());
    }
    if (applies) return value_of(rule.right, slots.all());
  }
  const Term stuck = head.lacks_rules ? Term() : theory_.terms.apply(function, arguments);
  return stuck && stuck.size() <= patience_ ? stuck : Term();
}

Term Interpreter::by_builtin(Term call) {
  // Its value is larger than a test has patience for.
  if (theory_.head(call).builtin == Builtin::Numeral) return {};
  const Term result = compute(theory_, call);
  if (result)
    return theory_.head(call).builtin == Builtin::Apply ? reduce(result.symbol(), result.arguments()) : result;
  const auto is_small = [](Term operand) { return !operand.is_integer() || operand.magnitude().size() <= 1; };
  return call.size() <= patience_ && std::ranges::all_of(call.arguments(), is_small) ? call : Term();
}

std::optional<std::strong_ordering> Interpreter::compare(Term left, Term right) const {
  check_depth();
  meter_.charge();
  if (!theory_.is_constructed(left) || !theory_.is_constructed(right)) return std::nullopt;
  std::optional<std::strong_ordering> order = compare_heads(theory_, left, right);
  for (std::size_t i = 0; i < left.arity() && order && std::is_eq(*order); ++i) order = compare(left[i], right[i]);
  return order;
}

}  // namespace valley::induct
