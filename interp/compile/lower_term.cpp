#include "interp/compile/lower_term.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "interp/compile/counts.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

using Op = Instruction::Op;

}  // namespace

TermLowering::TermLowering(Functions& functions, Constants& constants, Emitter& out, const Function& owner)
    : functions_(functions),
      constants_(constants),
      out_(out),
      observed_((owner.effects & (effect::kObserves | effect::kApplies)) != 0),
      next_variable_(kIdMask) {}

std::optional<Operand> TermLowering::at_hand(Term term) {
  if (term.is_ground() && (functions_.effects(term) & effect::kCalls) == 0) return constants_.data(term);
  return out_.find(term);
}

std::optional<Primitive> TermLowering::primitive_of(Term term) const {
  if (!term.is_application()) return std::nullopt;
  const Builtin meaning = functions_.symbol(term.symbol()).builtin;
  if (meaning < Builtin::Add || meaning > Builtin::GreaterEqual) return std::nullopt;
  return static_cast<Primitive>(static_cast<int>(meaning) - static_cast<int>(Builtin::Add));
}

bool TermLowering::is_global(Term term) { return term.arity() == 0 && is_deterministic(term); }

/// Whether the term is arithmetic on values that are at hand.
bool TermLowering::is_cheap(Term term) {
  if (at_hand(term)) return true;
  const std::optional<Primitive> primitive = primitive_of(term);
  return primitive && is_arithmetic(*primitive) && is_cheap(term[0]) && is_cheap(term[1]);
}

/// Whether there is nothing to gain from knowing that the term is needed.
bool TermLowering::is_built_at_once(Term term) {
  return at_hand(term) || term.size() > kLargestCompiled || functions_.is_free(term.symbol()) || is_global(term);
}

bool TermLowering::may_choose(Term term) { return choosing_.contains(term) || !is_deterministic(term); }

Operand TermLowering::remembered(Term term, Operand operand) {
  if (is_deterministic(term)) out_.remember(term, operand);
  return operand;
}

Operand TermLowering::suspend(Term term) {
  if (const std::optional<Operand> operand = at_hand(term)) return *operand;
  check_depth();
  if (term.size() > kLargestCompiled) return instantiate(term);
  if (functions_.is_free(term.symbol())) return remembered(term, construct(term));
  if (is_global(term)) return out_.compute({.op = Op::Global, .detail = index_of(term.symbol())});
  if (const std::optional<Primitive> primitive = primitive_of(term); primitive && is_cheap(term)) {
    return remembered(term, out_.compute({.op = Op::Arithmetic,
                                          .operands = {suspend(term[0]), suspend(term[1])},
                                          .primitive = *primitive,
                                          .urgency = Urgency::IfCheap}));
  }
  return remembered(term, thunk(term));
}

Operand TermLowering::construct(Term term) {
  Instruction node{.op = Op::Construct, .detail = constants_.header_of(term.symbol())};
  for (const Term argument : term.arguments()) node.operands.push_back(suspend(argument));
  return out_.compute(std::move(node));
}

Operand TermLowering::instantiate(Term term) {
  Instruction graph{.op = Op::Instantiate};
  std::unordered_map<Term, Term> numbers;
  for (const Term variable : variables_of(term)) {
    numbers[variable] = functions_.terms().variable(static_cast<std::uint32_t>(graph.operands.size()));
    graph.operands.push_back(suspend(variable));
  }
  graph.term = map_variables(functions_.terms(), term, [&](Term variable) { return numbers.at(variable); });
  return out_.compute(std::move(graph));
}

/// A thunk is a call on values. Where the term is more than that, it becomes a function of its own.
Operand TermLowering::thunk(Term term) {
  std::vector<Term> captured;
  FunctionId function = index_of(term.symbol());
  if (std::ranges::all_of(term.arguments(), [&](Term argument) { return at_hand(argument).has_value(); })) {
    captured.assign(term.arguments().begin(), term.arguments().end());
  } else {
    const Term body = abstract(term, captured);
    function = functions_.lift(body, static_cast<std::uint32_t>(captured.size()));
  }
  Instruction node{.op = Op::Construct, .detail = header(Kind::Thunk, function, captured.size())};
  node.adds = is_addition(functions_, constants_, SymbolId{function});
  for (const Term part : captured) node.operands.push_back(suspend(part));
  return out_.compute(std::move(node));
}

/// Replaces by parameters the subterms that are in registers.
Term TermLowering::abstract(Term term, std::vector<Term>& captured) {
  if (out_.find(term)) {
    const auto place = std::ranges::find(captured, term) - captured.begin();
    if (std::cmp_equal(place, captured.size())) captured.push_back(term);
    return functions_.terms().variable(static_cast<std::uint32_t>(place));
  }
  return map_arguments(functions_.terms(), term, [&](Term argument) { return abstract(argument, captured); });
}

Operand TermLowering::anticipate(Term term) {
  if (out_.mode == Mode::Evaluate) {
    // A function that is written out in place may end in a thunk, where its call would have ended in the value.
    const bool may_be_left = !is_built_at_once(term) && is_expandable(term);
    const Operand value = evaluate(term);
    if (may_be_left) out_.emit({.op = Op::Force, .operands = {value}});
    return value;
  }
  if (is_built_at_once(term) || !is_deterministic(term)) return suspend(term);
  Instruction call{.op = Op::Call, .detail = index_of(term.symbol()), .urgency = Urgency::Speculative};
  const Mask needed = functions_[term.symbol()].needed;
  for (std::size_t place = 0; place < term.arity(); ++place) {
    call.operands.push_back(has(needed, place) ? anticipate(term[place]) : suspend(term[place]));
  }
  if (const std::optional<Primitive> primitive = primitive_of(term); primitive && is_arithmetic(*primitive)) {
    call.op = Op::Arithmetic;
    call.primitive = *primitive;
  }
  const Mode mode = std::exchange(out_.mode, observed_ ? Mode::Observe : out_.mode);
  const Operand result = out_.compute(std::move(call));
  out_.mode = mode;
  return remembered(term, result);
}

Term TermLowering::cancel(Term term, std::array<Term, 2> numbers) {
  const Instruction both{.op = Op::Cancel,
                         .results = {out_.new_register(), out_.new_register()},
                         .operands = {suspend(numbers[0]), suspend(numbers[1])}};
  out_.emit(both);
  const std::array rests{new_variable(), new_variable()};
  out_.remember(rests[0], both.results[0]);
  out_.remember(rests[1], both.results[1]);
  return map_variables(functions_.terms(), term, [&](Term variable) {
    return variable == numbers[0] ? rests[0] : variable == numbers[1] ? rests[1] : variable;
  });
}

void TermLowering::share(std::span<const Term> terms, Mask needed) {
  for (std::size_t place = 0; place < terms.size(); ++place) {
    if (!is_deterministic(terms[place])) continue;
    has(needed, place) ? anticipate(terms[place]) : suspend(terms[place]);
  }
}

void TermLowering::name(Term variable, Term term, bool needed) {
  if (may_choose(term)) choosing_.insert(variable);
  out_.remember(variable, needed ? anticipate(term) : suspend(term));
}

Operand TermLowering::evaluate(Term term) {
  if (is_built_at_once(term)) return suspend(term);
  const Destination destination{out_.new_register(), out_.new_label()};
  evaluate(term, destination);
  out_.mark(destination.join);
  return remembered(term, *destination.result);
}

void TermLowering::evaluate(Term term, const Destination& destination) {
  check_depth();
  const std::optional<Operand> expected = destination.expected;
  if (expected && can_be_taken_apart(term)) return take_apart(term, destination, *expected);
  if (is_built_at_once(term)) return out_.deliver(suspend(term), destination);
  if (const std::optional<Primitive> primitive = primitive_of(term)) {
    if (!is_arithmetic(*primitive)) return compare(*primitive, term, destination);
    return out_.deliver({.op = Op::Arithmetic, .operands = evaluate_both(term[0], term[1]), .primitive = *primitive},
                        destination);
  }
  const Builtin meaning = functions_.symbol(term.symbol()).builtin;
  if (meaning == Builtin::Choice) return choose(term, destination);
  if (is_expandable(term)) return expand(term, destination);
  if (expected && gains_from_expectation(term)) return relate(term, destination, *expected);
  Instruction call{.op = Op::Call, .operands = arguments(term), .detail = index_of(term.symbol())};
  if (meaning == Builtin::Apply) {
    call.op = Op::Apply;
    if (!is_register(call.operands[0])) call.operands[0] = out_.copy(call.operands[0]);
  }
  out_.deliver(std::move(call), destination);
}

std::vector<Operand> TermLowering::evaluate_both(Term left, Term right) {
  if (out_.mode == Mode::Evaluate || is_built_at_once(right)) return {evaluate(left), evaluate(right)};
  if (may_choose(left) && is_deterministic(right)) {
    // Started before the choice, the work serves all its branches.
    const Operand second = anticipate(right);
    return {evaluate(left), second};
  }
  const bool unevaluated = is_built_at_once(left);
  const Operand first = evaluate(left);
  if (unevaluated && is_register(first)) out_.emit({.op = Op::Force, .operands = {first}});
  return {first, evaluate(right)};
}

void TermLowering::compare(Primitive primitive, Term term, const Destination& destination) {
  const auto or_new = [&](Label label) { return label == kNoLabel ? out_.new_label() : label; };
  const Label if_true = or_new(destination.if_true);
  const Label if_false = or_new(destination.if_false);
  out_.deliver({.op = Op::Compare,
                .operands = evaluate_both(term[0], term[1]),
                .labels = {if_true, if_false},
                .primitive = primitive},
               destination);
  if (if_true != destination.if_true) {
    out_.mark(if_true);
    out_.deliver(kTrue, destination);
  }
  if (if_false != destination.if_false) {
    out_.mark(if_false);
    out_.deliver(kFalse, destination);
  }
}

void TermLowering::choose(Term term, const Destination& destination) {
  if (out_.mode == Mode::Evaluate) return evaluate(term[0], destination);
  std::vector<Term> alternatives;
  for (; term.is(builtin::kChoice); term = term[1]) alternatives.push_back(term[0]);
  alternatives.push_back(term);
  Instruction choice{.op = Op::Choose};
  std::generate_n(std::back_inserter(choice.labels), alternatives.size() - 1, [&] { return out_.new_label(); });
  out_.emit(choice);
  for (std::size_t place = 0; place < alternatives.size(); ++place) {
    const Emitter::Branch branch(out_);
    if (place > 0) out_.mark(choice.labels[place - 1]);
    evaluate(alternatives[place], destination);
  }
}

/// The argument that the callee evaluates before it does anything else, in the caller's mode.
std::optional<std::size_t> TermLowering::first_needed(const Function& callee) {
  const Node& root = callee.tree[callee.tree.root];
  if (root.kind != Node::Kind::Switch || !root.term.is_variable() || root.in_condition) return std::nullopt;
  if (functions_.is_guarded(callee, out_.mode) || (out_.mode == Mode::Prune && callee.is_total())) return std::nullopt;
  return root.term.variable();
}

std::vector<Operand> TermLowering::arguments(Term call, Mask left_out) {
  const Function& callee = functions_[call.symbol()];
  const std::size_t first = out_.mode == Mode::Evaluate ? call.arity() : first_needed(callee).value_or(call.arity());
  std::vector<Operand> operands(call.arity(), kNil);
  // Calls come before thunks, which then need not be kept across them. A choice comes last, for the others to share.
  for (const bool needed : {true, false}) {
    for (std::size_t place = 0; place < call.arity(); ++place) {
      if (place == first || has(left_out, place) || has(callee.needed, place) != needed) continue;
      operands[place] = needed ? anticipate(call[place]) : suspend(call[place]);
    }
  }
  if (first < call.arity() && !has(left_out, first)) operands[first] = evaluate(call[first]);
  return operands;
}

Instruction TermLowering::begin_case(Term subject, std::span<const Edge> edges) {
  Instruction test{.op = Op::Case};
  Destination destination{out_.new_register(), out_.new_label()};
  for (const Edge& edge : edges) {
    const Term pattern = edge.pattern;
    test.labels.push_back(out_.new_label());
    test.shapes.push_back(pattern.is_literal() ? Shape{constants_.data(pattern)}
                                               : constants_.shape_of(pattern.symbol()));
    if (pattern.is(builtin::kTrue)) destination.if_true = test.labels.back();
    if (pattern.is(builtin::kFalse)) destination.if_false = test.labels.back();
  }
  if (is_built_at_once(subject)) {
    const Operand value = suspend(subject);
    test.operands = {is_register(value) ? value : out_.copy(value)};
    return test;
  }
  evaluate(subject, destination);
  out_.mark(destination.join);
  test.operands = {*destination.result};
  test.term = subject;
  return test;
}

void TermLowering::enter_arm(const Instruction& test, std::size_t arm, Term pattern) {
  out_.mark(test.labels[arm]);
  const Operand subject = test.operands[0];
  const bool is_constant = pattern.arity() == 0 && (pattern.is_literal() || functions_.is_free(pattern.symbol()));
  if (test.term) remembered(test.term, is_constant ? test.shapes[arm].key : subject);
  if (pattern.arity() == 0) return;
  Instruction unpack{.op = Op::Unpack, .operands = {subject}, .detail = test.shapes[arm].head};
  for (const Term field : pattern.arguments()) {
    unpack.results.push_back(out_.new_register());
    out_.remember(field, unpack.results.back());
  }
  out_.emit(std::move(unpack));
  out_.remember(pattern, subject);
}

std::size_t uses_in(const Node& node, Term variable) {
  return std::size_t{node.term ? occurrences_in(node.term, variable) : 0} +
         (node.other ? occurrences_in(node.other, variable) : 0);
}

std::vector<std::size_t> layout_order(std::span<const Edge> edges) {
  std::vector<std::size_t> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(),
                        [&](std::size_t place) { return edges[place].pattern.arity() > 0; });
  return order;
}

}  // namespace valley
