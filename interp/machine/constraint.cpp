#include "interp/machine/constraint.hpp"

#include <algorithm>

#include "interp/machine/inspect.hpp"
#include "interp/machine/node.hpp"
#include "interp/machine/pairs.hpp"

namespace valley {
namespace {

// A constraint's record holds whether it is open, and its two sides. A list's cell holds an item and the rest.
constexpr std::uint32_t kEquation = 0;
constexpr std::uint32_t kDisequality = 1;

bool is_open(Word record) { return field(record, 0) == kTrue; }
Constraint constraint_of(Word record) {
  return {id_of(*node_of(record)) == kDisequality, field(record, 1), field(record, 2)};
}

void close(State& state, Word record) {
  if (!state.search.choices.empty()) trail(state, node_of(record));
  node_of(record)[1] = kFalse;
}

void watch(State& state, Word variable, Word record) {
  const Word watchers = field(variable, 0);
  if (watchers != kNil && field(watchers, 0) == record) return;
  Word* node = node_of(variable);
  if (node[0] < state.floor) trail(state, node);
  state.heap.write(node + 1, make(state, Kind::Record, 0, {record, watchers}));
}

void post(State& state, std::uint32_t kind, Word left, Word right) {
  const Word record = make(state, Kind::Record, kind, {kTrue, left, right});
  state.search.constraints = make(state, Kind::Record, 0, {record, state.search.constraints});
  ++state.search.commitments;
  state.taint = state.search.height;
  for (const Word side : {left, right}) {
    if (!is_reference(side)) continue;
    for (const Word variable : blockers_of(side)) watch(state, variable, record);
  }
}

}  // namespace

void post_equation(State& state, Word left, Word right) { post(state, kEquation, left, right); }

void post_disequality(State& state, Word left, Word right) {
  state.taint = state.search.height;
  if (!is_variable(left)) std::swap(left, right);
  if (!is_known_to_differ(state, left, right)) post(state, kDisequality, left, right);
}

bool is_known_to_differ(State& state, Word variable, Word value) {
  for (Word cell = field(variable, 0); cell != kNil; cell = field(cell, 1)) {
    const Constraint constraint = constraint_of(field(cell, 0));
    if (!is_open(field(cell, 0)) || !constraint.is_disequality) continue;
    const Word other = follow(state, constraint.left == variable ? constraint.right : constraint.left);
    if (other == value || are_same_data(state, other, value)) return true;
  }
  return false;
}

bool has_no_value_left(State& state, Word variable, Word constant_value) {
  if (tag_of(constant_value) != Tag::Constant || is_literal(constant_value)) return false;
  const Signature& signature = state.program().signature;
  return std::ranges::all_of(signature.siblings(constant_symbol(constant_value)), [&](SymbolId sibling) {
    return signature[sibling].arity == 0 && is_known_to_differ(state, variable, constant(sibling));
  });
}

bool wake(State& state, Word watchers, Word& pairs) {
  for (; watchers != kNil; watchers = field(watchers, 1)) {
    const Word record = field(watchers, 0);
    if (!is_open(record)) continue;
    const auto [is_disequality, left, right] = constraint_of(record);
    if (!is_disequality && (may_need_busy_thunk(state, left) || may_need_busy_thunk(state, right))) {
      state.search.has_overdue = true;
      continue;
    }
    close(state, record);
    if (!is_disequality) {
      pairs = push_pair(state, left, right, pairs);
      continue;
    }
    const Word one = follow(state, left);
    const Word other = follow(state, right);
    if (one == other) return false;
    if (is_immediate(one) && is_immediate(other)) continue;
    pairs = push_pair(state, make(state, Kind::Thunk, index_of(builtin::kEqual), {one, other}), kFalse, pairs);
  }
  return true;
}

Word wake_overdue(State& state, Word pairs) {
  for (Word cell = state.search.constraints; cell != kNil; cell = field(cell, 1)) {
    const Word record = field(cell, 0);
    const auto [is_disequality, left, right] = constraint_of(record);
    if (!is_open(record) || is_disequality) continue;
    const Word one = follow(state, left);
    const Word other = follow(state, right);
    if (!is_pending(one) && !is_pending(other) && (is_waiting(one) || is_waiting(other))) continue;
    close(state, record);
    pairs = push_pair(state, left, right, pairs);
  }
  return pairs;
}

bool has_waiting_equations(Word constraints, Word older) {
  for (; constraints != older; constraints = field(constraints, 1)) {
    if (is_open(field(constraints, 0)) && !constraint_of(field(constraints, 0)).is_disequality) return true;
  }
  return false;
}

bool has_open_constraints(Word constraints, Word older) {
  for (; constraints != older; constraints = field(constraints, 1)) {
    if (is_open(field(constraints, 0))) return true;
  }
  return false;
}

std::vector<Constraint> open_constraints(Word constraints) {
  std::vector<Constraint> open;
  for (; constraints != kNil; constraints = field(constraints, 1)) {
    if (is_open(field(constraints, 0))) open.push_back(constraint_of(field(constraints, 0)));
  }
  std::ranges::reverse(open);
  return open;
}

}  // namespace valley
