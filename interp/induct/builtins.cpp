#include "interp/induct/builtins.hpp"

#include <algorithm>

#include "interp/complete/arithmetic.hpp"
#include "interp/induct/definitions.hpp"
#include "lang/term/comparison.hpp"
#include "lang/term/integer.hpp"

namespace valley::induct {
namespace {

/// In words. Repeated squaring would soon fill the memory.
constexpr std::size_t kLargestOperand = 256;

/// `numeral(n, zero)` with its outermost constructor.
Term unfold_numeral(Theory& theory, Term numeral) {
  if (!numeral[0].is_integer() || numeral[0].is_negative()) return {};
  if (numeral[0].magnitude().empty()) return numeral[1];
  const Term less = integer_term(theory.terms, integer_value(numeral[0]) - 1);
  for (const SymbolId constructor : theory.sorts[theory.sort_of(numeral)].constructors) {
    if (theory[constructor].parameters.size() == 1)
      return theory.terms.apply(constructor, {theory.terms.apply(numeral.symbol(), {less, numeral[1]})});
  }
  return {};
}

class BuiltinLaws {
 public:
  BuiltinLaws(SymbolId function, Catalogue& catalogue)
      : catalogue_(catalogue),
        theory_(catalogue.theory()),
        defined_(theory_.operators[index_of(function)]),
        sort_(defined_.parameters[0]),
        x_(theory_.variable(0, sort_)),
        y_(theory_.variable(1, sort_)),
        call_(theory_.terms.apply(function, {x_, y_})) {}

  void add() {
    if (!theory_.sorts[sort_].is_comparable) return;
    defined_.is_by_cases = true;
    if (defined_.builtin == Builtin::NotEqual) {
      for (const bool is_equal : {true, false}) {
        rule({.left = call_, .right = theory_.truth(!is_equal), .conditions = {equal(x_, y_, is_equal)}});
      }
    } else if (defined_.is_comparison()) {
      add_comparison();
    } else if (defined_.builtin == Builtin::Modulo || defined_.builtin == Builtin::Divide) {
      add_division();
    }
  }

 private:
  void add_comparison() {
    const auto related = [&](Term left, Term right) { return catalogue_.compare(defined_.source, left, right); };
    rule({.left = related(x_, x_), .right = theory_.truth(holds(defined_.builtin, std::strong_ordering::equal))});
    // The first fields that differ decide, or else the last.
    for (const SymbolId constructor : theory_.sorts[sort_].constructors) {
      std::uint32_t next_place = 0;
      const Term left = theory_.open(constructor, next_place);
      const Term right = theory_.open(constructor, next_place);
      std::vector<Equality> agreed;
      for (std::size_t i = 0; i < left.arity(); ++i) {
        Law decided{.left = related(left, right), .right = related(left[i], right[i]), .conditions = agreed};
        if (i + 1 < left.arity()) {
          decided.conditions.push_back(equal(left[i], right[i], false));
          agreed.push_back(equal(left[i], right[i], true));
        }
        rule(std::move(decided));
      }
    }
    if (defined_.builtin == Builtin::Equal) {
      law({.left = call_, .right = related(y_, x_)});
      law({.left = x_, .right = y_, .conditions = {equal(x_, y_, true)}});
    }
  }

  void add_division() {
    const auto operate = [&](SymbolId operation, Term left, Term right) {
      return theory_.terms.apply(catalogue_.operation(operation, defined_.parameters, kIntSort), {left, right});
    };
    const Term zero = theory_.terms.integer(0);
    const Term remainder = operate(builtin::kModulo, x_, y_);
    const Term multiple = operate(builtin::kMultiply, y_, operate(builtin::kDivide, x_, y_));
    const std::vector<Equality> positive{{catalogue_.compare(builtin::kLess, zero, y_), theory_.yes}};
    // It has brought in `div`, whose turn adds the laws of both.
    if (defined_.builtin == Builtin::Modulo) return;
    law({.left = remainder, .right = operate(builtin::kSubtract, x_, multiple), .conditions = positive});
    for (const Term bound : {catalogue_.compare(builtin::kLessEqual, zero, remainder),
                             catalogue_.compare(builtin::kLess, remainder, y_)}) {
      law({.left = bound, .right = theory_.yes, .conditions = positive, .cue = call_});
    }
  }

  Equality equal(Term left, Term right, bool truth) {
    return {catalogue_.compare(builtin::kEqual, left, right), theory_.truth(truth)};
  }

  void rule(Law added) {
    defined_.rules.push_back(static_cast<LawId>(theory_.laws.size()));
    law(std::move(added));
  }

  void law(Law added) {
    added.kind = Law::Kind::BuiltIn;
    theory_.laws.push_back(theory_.canonical(std::move(added)));
  }

  Catalogue& catalogue_;
  Theory& theory_;
  Operator& defined_;
  SortId sort_;
  Term x_;
  Term y_;
  Term call_;
};

}  // namespace

bool is_short(Term term) {
  return term.is_integer() &&
         (term.magnitude().empty() || (term.magnitude().size() == 1 && term.magnitude()[0] <= INT32_MAX));
}

std::int64_t short_value(Term integer) {
  return integer.magnitude().empty()
             ? 0
             : (integer.is_negative() ? -1 : 1) * static_cast<std::int64_t>(integer.magnitude()[0]);
}

std::optional<std::int64_t> calculate_short(Builtin operation, std::int64_t left, std::int64_t right) {
  switch (operation) {
    case Builtin::Add: return left + right;
    case Builtin::Subtract: return left - right;
    case Builtin::Multiply: return left * right;
    default: break;
  }
  if (right == 0) return std::nullopt;
  const std::int64_t remainder = (left % right + right) % right;
  return operation == Builtin::Divide ? (left - remainder) / right : remainder;
}

std::strong_ordering compare_heads(const Theory& theory, Term left, Term right) {
  if (have_same_head(left, right)) return std::strong_ordering::equal;
  if (left.is_character()) return left.character() <=> right.character();
  if (is_short(left) && is_short(right)) return short_value(left) <=> short_value(right);
  if (left.is_integer()) return cmp(integer_value(left), integer_value(right)) <=> 0;
  const std::vector<SymbolId>& listed = theory.sorts[theory.sort_of(left)].builders;
  return std::ranges::find(listed, left.symbol()) <=> std::ranges::find(listed, right.symbol());
}

Term compute(Theory& theory, Term call) {
  const Operator& head = theory.head(call);
  if (head.is_comparison()) {
    const bool are_literals = call[0].is_literal() && call[1].is_literal();
    const bool clash = theory.is_free(call[0]) && theory.is_free(call[1]) && !have_same_head(call[0], call[1]);
    return are_literals || clash ? theory.truth(holds(head.builtin, compare_heads(theory, call[0], call[1]))) : Term();
  }
  if (head.builtin == Builtin::Numeral) return unfold_numeral(theory, call);
  if (head.builtin == Builtin::Apply) {
    if (!call[0].is_application() || theory.head(call[0]).role != Operator::Role::Closure) return {};
    std::vector<Term> arguments(call[0].arguments().begin(), call[0].arguments().end());
    arguments.insert(arguments.end(), call.arguments().begin() + 1, call.arguments().end());
    return theory.terms.apply(theory.head(call[0]).target, arguments);
  }
  const auto is_operand = [](Term term) { return term.is_integer() && term.magnitude().size() <= kLargestOperand; };
  if (head.builtin < Builtin::Add || head.builtin > Builtin::Modulo || !is_operand(call[0]) || !is_operand(call[1])) {
    return {};
  }
  if (is_short(call[0]) && is_short(call[1])) {
    const auto result = calculate_short(head.builtin, short_value(call[0]), short_value(call[1]));
    return result ? theory.terms.integer(*result) : Term();
  }
  return prover::calculate(head.builtin, call[0], call[1], theory.terms);
}

void define_builtin(SymbolId function, Catalogue& catalogue) { BuiltinLaws(function, catalogue).add(); }

}  // namespace valley::induct
