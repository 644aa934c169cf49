#include "interp/rewrite/ac/builtins.hpp"

#include <algorithm>

#include "interp/rewrite/ac/quote.hpp"
#include "interp/rewrite/ac/reduce.hpp"
#include "interp/rewrite/builtins.hpp"
#include "lang/term/comparison.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::ac {
namespace {

Relation relation_of(std::strong_ordering order) {
  return std::is_eq(order) ? Relation::Same : (std::is_lt(order) ? Relation::Less : Relation::Greater);
}

bool satisfies(Builtin comparison, Relation relation) {
  return holds(comparison, (relation == Relation::Greater) <=> (relation == Relation::Less));
}

mpz_class number_of(Node* integer) {
  if (integer->is(Node::Kind::Small)) return static_cast<long>(integer->small());
  mpz_class value;
  mpz_import(value.get_mpz_t(), integer->length, -1, sizeof(std::uint64_t), 0, 0, integer->magnitude().data());
  return integer->head == 0 ? value : mpz_class(-value);
}

Ref node_of(Pool& pool, const mpz_class& value) {
  const auto* limbs = reinterpret_cast<const std::uint64_t*>(mpz_limbs_read(value.get_mpz_t()));
  return make_integer(pool, value < 0, {limbs, mpz_size(value.get_mpz_t())});
}

Relation compare_numbers(Node* left, Node* right) {
  if (left->is(Node::Kind::Small) && right->is(Node::Kind::Small)) return relation_of(left->small() <=> right->small());
  return relation_of(cmp(number_of(left), number_of(right)) <=> 0);
}

class Comparison {
 public:
  enum class Purpose : std::uint8_t {
    /// A repeated variable or a condition, to which a stuck call is a term like any other.
    Join,
    /// These know only data.
    Equality,
    Order,
  };

  Comparison(Run& run, Purpose purpose) : run_(run), purpose_(purpose) {}

  Relation compare(Ref left, Ref right) {
    check_depth();
    for (bool is_undecided = false;;) {
      run_.tick();
      force(run_, left);
      force(run_, right);
      if (const std::optional<Relation> relation = compare_whole(left, right)) {
        return is_undecided && relation == Relation::Same ? Relation::Undecided : *relation;
      }
      const std::size_t last = left->length - 1;
      for (std::size_t i = 0; i < last; ++i) {
        const Relation relation = compare(left->arguments()[i], right->arguments()[i]);
        if (relation == Relation::Undecided && purpose_ != Purpose::Order) {
          is_undecided = true;
        } else if (relation != Relation::Same) {
          return relation;
        }
      }
      left = left->arguments()[last];
      right = right->arguments()[last];
    }
  }

 private:
  /// What this comparison cannot look into.
  Contents opaque() const { return purpose_ == Purpose::Join ? 0 : kHasStuckCall | kHasClosure; }

  bool is_opaque(const Node* node) const {
    return node->is(Node::Kind::Application) && (run_.library[node->symbol()].contents & opaque()) != 0;
  }

  /// Of head normal forms. Nothing if it depends on their arguments, of which they then have some.
  std::optional<Relation> compare_whole(Ref& left, Ref& right) {
    if (is_opaque(left.get()) || is_opaque(right.get())) return Relation::Undecided;
    if (left->is(Node::Kind::Unknown) || right->is(Node::Kind::Unknown)) {
      return left->kind == right->kind && left->head == right->head ? Relation::Same : Relation::Undecided;
    }
    if (left->is_flexible || right->is_flexible) return compare_normal(left, right);
    if (left->is_integer() && right->is_integer()) return compare_numbers(left.get(), right.get());
    const auto is_literal = [](const Ref& node) { return node->is_integer() || node->is(Node::Kind::Character); };
    if (is_literal(left) != is_literal(right)) return purpose_ == Purpose::Join ? Relation::Less : Relation::Undecided;
    if (left->head != right->head) return relation_of(left->head <=> right->head);
    if (left->is(Node::Kind::Sum) || left->commutes) return compare_normal(left, right);
    if (left->length == 0) return Relation::Same;
    if (left->is_normal() && right->is_normal() && ((left->key | right->key) & (kHasUnknown | opaque())) == 0) {
      if (purpose_ != Purpose::Order) return equal(left.get(), right.get()) ? Relation::Same : Relation::Less;
      if (left.get() == right.get()) return Relation::Same;
    }
    return std::nullopt;
  }

  Relation compare_normal(Ref& left, Ref& right) {
    normalise(run_, left);
    normalise(run_, right);
    if (equal(left.get(), right.get())) return Relation::Same;
    if (((left->key | right->key) & (kHasUnknown | opaque())) != 0) return Relation::Undecided;
    if (purpose_ != Purpose::Order) return Relation::Less;
    TermStore terms(&run_.library.program().terms);
    Quoter quoter(run_, terms);
    const Term first = quoter.quote(left);
    return relation_of(valley::compare(first, quoter.quote(right)));
  }

  Run& run_;
  Purpose purpose_;
};

Ref apply_comparison(Run& run, Builtin comparison, Ref* operands, bool& is_undecided) {
  const bool is_equality = comparison == Builtin::Equal || comparison == Builtin::NotEqual;
  const Relation relation = Comparison(run, is_equality ? Comparison::Purpose::Equality : Comparison::Purpose::Order)
                                .compare(operands[0], operands[1]);
  is_undecided = run.unknowns > 0;
  return relation == Relation::Undecided ? Ref() : run.library.truth(satisfies(comparison, relation));
}

Ref apply_arithmetic(Run& run, Builtin operation, Ref* operands, bool& is_undecided) {
  constexpr std::size_t kFewLimbs = 1024;
  force(run, operands[0]);
  force(run, operands[1]);
  Node* left = operands[0].get();
  Node* right = operands[1].get();
  is_undecided = left->is_flexible || right->is_flexible;
  if (!left->is_integer() || !right->is_integer()) return {};
  const bool divides = operation == Builtin::Divide || operation == Builtin::Modulo;
  if (divides && right->is(Node::Kind::Small) && right->small() == 0) return {};
  const std::size_t limbs = std::size_t{left->length} + right->length;
  if (limbs > kFewLimbs) run.reserve(8 * limbs * sizeof(mp_limb_t));
  return node_of(run.pool, rewrite::calculate(operation, number_of(left), number_of(right)));
}

Ref apply_function_value(Run& run, const Definition& apply, Ref* operands, bool& is_undecided) {
  force(run, operands[0]);
  Node* function = operands[0].get();
  is_undecided = function->is_flexible;
  if (!function->is(Node::Kind::Application) || run.library[function->symbol()].contents != kHasClosure) return {};
  const Definition& target = run.library[run.library.program().signature[function->symbol()].target];
  Ref call = make_application(run.pool, target, function->length + apply.arity - 1);
  std::copy_n(operands + 1, apply.arity - 1, std::ranges::copy(function->arguments(), call->arguments().begin()).out);
  return call;
}

Ref unfold_numeral(Run& run, const Definition& numeral, Ref* operands) {
  force(run, operands[0]);
  force(run, operands[1]);
  const mpz_class count = number_of(operands[0].get());
  if (count <= 0) return operands[1];
  Ref rest = make_application(run.pool, numeral, 2);
  rest->arguments()[0] = node_of(run.pool, count - 1);
  rest->arguments()[1] = operands[1];
  const SymbolId successor = run.library.program().signature.peano(operands[1]->symbol())->successor;
  Ref number = make_application(run.pool, run.library[successor], 1);
  number->arguments()[0] = std::move(rest);
  return number;
}

std::optional<std::int64_t> calculate_small(Builtin operation, std::int64_t a, std::int64_t b) {
  std::int64_t result = 0;
  switch (operation) {
    case Builtin::Add: return __builtin_add_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    case Builtin::Subtract: return __builtin_sub_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    case Builtin::Multiply: return __builtin_mul_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    default: break;
  }
  if (b <= 0) return std::nullopt;
  const bool rounds = a % b < 0;
  return operation == Builtin::Divide ? a / b - (rounds ? 1 : 0) : a % b + (rounds ? b : 0);
}

}  // namespace

Ref apply_to_small(Run& run, Builtin operation, Node* left, Node* right) {
  if (!left->is(Node::Kind::Small) || !right->is(Node::Kind::Small)) return {};
  if (operation >= Builtin::Equal) {
    return run.library.truth(holds(operation, left->small() <=> right->small()));
  }
  const std::optional<std::int64_t> result = calculate_small(operation, left->small(), right->small());
  return result ? make_small(run.pool, *result) : Ref();
}

Ref apply_builtin(Run& run, const Definition& callee, Ref* arguments, bool& is_undecided) {
  Ref result;
  if (callee.builtin == Builtin::Numeral) {
    run.tick();  // Both forms are the same term, so this is no step.
    return unfold_numeral(run, callee, arguments);
  }
  if (callee.builtin == Builtin::Choice) {
    result = std::move(arguments[run.choose() ? 1 : 0]);
  } else if (callee.builtin == Builtin::Apply) {
    result = apply_function_value(run, callee, arguments, is_undecided);
  } else if (result = apply_to_small(run, callee.builtin, arguments[0].get(), arguments[1].get()); !result) {
    result = callee.builtin >= Builtin::Equal ? apply_comparison(run, callee.builtin, arguments, is_undecided)
                                              : apply_arithmetic(run, callee.builtin, arguments, is_undecided);
  }
  if (result) run.count_step();
  return result;
}

Relation relate_terms(Run& run, Ref& left, Ref& right) {
  if (left->is_normal() && right->is_normal()) {
    if (equal(left.get(), right.get())) return Relation::Same;
    if (((left->key | right->key) & kHasUnknown) == 0) return Relation::Less;
  }
  return Comparison(run, Comparison::Purpose::Join).compare(left, right);
}

}  // namespace valley::ac
