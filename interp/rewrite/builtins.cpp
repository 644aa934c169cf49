#include "interp/rewrite/builtins.hpp"

#include <algorithm>
#include <utility>

#include "interp/rewrite/constraints.hpp"
#include "interp/rewrite/nodes.hpp"
#include "interp/rewrite/reduce.hpp"
#include "lang/term/comparison.hpp"

namespace valley::rewrite {
namespace {

using Kind = Node::Kind;

/// Numbers longer than this are checked against the limits before each operation.
constexpr std::size_t kFewLimbs = 1024;

/// Reduces both, the second even if the first waits: it may bind the variable that the first waits for.
Status reduce_both(Reduction& run, Node* left, Node* right, Branch* needed_by) {
  const Status first = reduce(run, left, needed_by);
  if (first != Status::Done && first != Status::Waits) return first;
  const Status second = reduce(run, right, needed_by);
  if (second != Status::Done) return second;
  return first;
}

bool is_no_number(Node* node) {
  node = follow(node);
  return node->state != Node::State::Pending && !node->is(Kind::Integer) && !node->is(Kind::Variable);
}

Status apply_arithmetic(Reduction& run, Node* call, Builtin operation, Branch* needed_by) {
  Status status = reduce(run, call->arguments[0], needed_by);
  if (is_no_number(call->arguments[0])) return get_stuck(call);
  if (status != Status::Done && status != Status::Waits) return status;
  status = reduce(run, call->arguments[1], needed_by);
  if (is_no_number(call->arguments[1])) return get_stuck(call);
  if (status != Status::Done) return status;

  const Node* left = follow(call->arguments[0]);
  const Node* right = follow(call->arguments[1]);
  const bool divides = operation == Builtin::Divide || operation == Builtin::Modulo;
  if (divides && right->is(Kind::Integer) && right->integer == 0) return get_stuck(call);
  if (!left->is(Kind::Integer) || !right->is(Kind::Integer)) return Status::Waits;
  const std::size_t limbs = mpz_size(left->integer.get_mpz_t()) + mpz_size(right->integer.get_mpz_t());
  if (limbs > kFewLimbs) run.reserve(4 * limbs * sizeof(mp_limb_t));
  return contract(run, call, run.graph.integer(calculate(operation, left->integer, right->integer)));
}

/// How one pair of subterms bears on a comparison.
enum class Order : std::uint8_t { Less, Greater, SameHead, Same, Undecided };

Order order_of_heads(const Signature& signature, const Node* left, const Node* right) {
  if (same_head(left, right)) return Order::SameHead;
  bool is_less = left->is(Kind::Integer) ? left->integer < right->integer : left->head < right->head;
  if (left->is(Kind::Application)) {
    const std::vector<SymbolId>& listed = signature.siblings(left->symbol());
    if (!listed.empty())
      is_less = std::ranges::find(listed, left->symbol()) < std::ranges::find(listed, right->symbol());
  }
  return is_less ? Order::Less : Order::Greater;
}

bool is_data(const Reduction& run, const Node* node) {
  return node->is_literal() ||
         (node->is(Kind::Application) && run.program.signature[node->symbol()].kind == SymbolKind::Constructor);
}

/// `variable == other`. When it is Done, the two differ, unless the order is left undecided.
Status compare_variable(Reduction& run, Node* variable, Node* other, Order& order) {
  if (other->is(Kind::Application) && !is_data(run, other)) return Status::Done;
  if (const Status status = normalize(run, other); status != Status::Done) return status;
  order = Order::Less;
  return ask_equal(run, variable, other);
}

/// Of two head normal forms.
Status compare_heads(Reduction& run, Node* left, Node* right, bool only_equality, Order& order) {
  order = Order::Undecided;
  if (left == right && (left->state == Node::State::Settled || left->is(Kind::Unknown) || left->is(Kind::Variable))) {
    order = Order::Same;
    return Status::Done;
  }
  if (left->is(Kind::Variable) || right->is(Kind::Variable)) {
    if (!left->is(Kind::Variable)) std::swap(left, right);
    if (only_equality) return compare_variable(run, left, right, order);
    if (run.is_call(right)) return Status::Done;
    if (!right->is(Kind::Application) || !is_data(run, right)) return Status::Waits;
    const std::vector<SymbolId>& listed = run.program.signature.siblings(right->symbol());
    return listed.empty() ? Status::Waits : split(run, left, listed);
  }
  if (!is_data(run, left) || !is_data(run, right)) return Status::Done;
  // A constructor that heads rules may yet be rewritten in an instance.
  for (Node* side : {left, right}) {
    if (run.is_free(side)) continue;
    if (const Status status = normalize(run, side); status != Status::Done) return status;
    if (!contents_of(run, side).is_ground()) return Status::Done;
  }
  order = order_of_heads(run.program.signature, left, right);
  return Status::Done;
}

Status conclude(Reduction& run, Node* call, Builtin comparison, Order order) {
  const bool is_true = holds(comparison, (order == Order::Greater) <=> (order == Order::Less));
  return contract(run, call, build(run, is_true ? builtin::kTrue : builtin::kFalse, {}, call->owner));
}

Status apply_comparison(Reduction& run, Node* call, Builtin comparison, Branch* needed_by) {
  const bool only_equality = comparison == Builtin::Equal || comparison == Builtin::NotEqual;
  std::vector<Node*>& pending = call->arguments;
  if (!call->comparing) {
    if (const Status status = reduce_both(run, pending[0], pending[1], needed_by); status != Status::Done)
      return status;
    pending.insert(pending.end(), {pending[0], pending[1]});
    call->comparing = true;
  }
  while (pending.size() > 2) {
    if (run.is_out_of_time()) return run.pause();
    const std::size_t top = pending.size() - 2;
    if (const Status status = reduce_both(run, pending[top], pending[top + 1], nullptr); status != Status::Done) {
      return status;
    }
    Node* left = follow(pending[top]);
    Node* right = follow(pending[top + 1]);
    Order order{};
    if (const Status status = compare_heads(run, left, right, only_equality, order); status != Status::Done) {
      return status;
    }
    if (order == Order::Less || order == Order::Greater) return conclude(run, call, comparison, order);
    if (order == Order::Undecided && !only_equality) return get_stuck(call);

    run.tick();
    pending.resize(top);
    call->undecided = call->undecided || order == Order::Undecided;
    for (std::size_t i = order == Order::SameHead ? left->arguments.size() : 0; i-- > 0;) {
      pending.insert(pending.end(), {left->arguments[i], right->arguments[i]});
    }
  }
  // What left a pair undecided is still to be seen in the arguments.
  return std::exchange(call->undecided, false) ? get_stuck(call) : conclude(run, call, comparison, Order::Same);
}

Status apply_function_value(Reduction& run, Node* call, Branch* needed_by) {
  if (const Status status = reduce(run, call->arguments[0], needed_by); status != Status::Done) return status;
  const Node* function = follow(call->arguments[0]);
  if (function->is(Kind::Variable)) return Status::Waits;
  if (!run.is_free(function)) return get_stuck(call);
  std::vector<Node*> arguments = function->arguments;
  arguments.insert(arguments.end(), call->arguments.begin() + 1, call->arguments.end());
  const SymbolId target = run.program.signature[function->symbol()].target;
  return contract(run, call, build(run, target, std::move(arguments), owner_of(call)));
}

Status unfold_numeral(Reduction& run, Node* call) {
  const mpz_class& count = follow(call->arguments[0])->integer;
  Node* zero = follow(call->arguments[1]);
  if (count > 0) {
    Node* rest = build(run, builtin::kNumeral, {run.graph.integer(count - 1), zero}, owner_of(call));
    redirect(call, build(run, run.program.signature.peano(zero->symbol())->successor, {rest}, call->owner));
  } else {
    redirect(call, zero);
  }
  run.tick();  // Both forms are the same term, so this is no step.
  return Status::Done;
}

}  // namespace

mpz_class calculate(Builtin operation, const mpz_class& left, const mpz_class& right) {
  mpz_class result;
  switch (operation) {
    case Builtin::Add: return left + right;
    case Builtin::Subtract: return left - right;
    case Builtin::Multiply: return left * right;
    case Builtin::Divide: mpz_fdiv_q(result.get_mpz_t(), left.get_mpz_t(), right.get_mpz_t()); break;
    default: mpz_fdiv_r(result.get_mpz_t(), left.get_mpz_t(), right.get_mpz_t());
  }
  return result;
}

Status apply_builtin(Reduction& run, Node* call, Branch* needed_by) {
  switch (const Builtin meaning = run.program.signature[call->symbol()].builtin) {
    case Builtin::Add:
    case Builtin::Subtract:
    case Builtin::Multiply:
    case Builtin::Divide:
    case Builtin::Modulo: return apply_arithmetic(run, call, meaning, needed_by);
    case Builtin::Choice: return run.request({.kind = Fork::Kind::Choose, .node = call});
    case Builtin::Apply: return apply_function_value(run, call, needed_by);
    case Builtin::Numeral: return unfold_numeral(run, call);
    default: return apply_comparison(run, call, meaning, needed_by);
  }
}

}  // namespace valley::rewrite
