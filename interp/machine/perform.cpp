#include "interp/machine/perform.hpp"

#include <vector>

#include "interp/machine/arithmetic.hpp"
#include "interp/machine/compare.hpp"
#include "interp/machine/constraint.hpp"
#include "interp/machine/guard.hpp"
#include "interp/machine/instantiate.hpp"
#include "interp/machine/normalise.hpp"
#include "interp/machine/pairs.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/search.hpp"

namespace valley {
namespace {

using Op = Instruction::Op;

/// The call of the operation's operands, as a node with that header. A waiting one watches `state.blockers`.
Word make_call(State& state, const Instruction& instruction, Word head) {
  const bool waits = kind_of(head) == Kind::Waiting;
  Word* node = allocate(state, waits ? head | state.stamp : head);
  Word* next = waits ? std::ranges::copy(state.blockers, node + 1).out : node + 1;
  for (const Operand argument : instruction.operands) *next++ = state.operand(argument);
  return tagged(node, waits ? Tag::Reference : Tag::Stuck);
}

/// Lets a new variable stand for the waiting subject of a Case, which then narrows it.
Next assume(State& state, const Operation& operation, Word waiting) {
  if (state.speculating > 0) return stop_speculating(state, operation.retry);
  for (const Word variable : blockers_of(waiting)) {
    if (const std::uint32_t guard = guard_against(state, variable)) return escape(state, guard, variable, {});
  }
  const Word variable = make_variable(state);
  post_equation(state, waiting, variable);
  state.fp[operation.again[0].result] = variable;
  return Next::jump(operation.retry.resume);
}

/// A Case whose subject is a variable or waits.
Next perform_case(State& state, const Operation& operation, Word subject) {
  const Instruction& instruction = operation.instruction;
  const std::vector<Shape>& shapes = instruction.shapes;
  const Word* others = operation.targets[shapes.size()];
  if (instruction.mode == Mode::Evaluate) return Next::jump(others);
  if (!instruction.narrows) return Next::jump(operation.targets[shapes.size() + 1]);
  if (!is_variable(subject)) {
    if (instruction.assumes) return assume(state, operation, subject);
    state.blockers = blockers_of(subject);
    return Next::jump(operation.targets[shapes.size() + 1]);
  }
  if (instruction.mode == Mode::Prune) return narrow(state, operation.retry, subject, shapes);
  if (is_literal(shapes[0].key)) return narrow(state, operation.retry, subject, shapes, others);
  const auto is_constructor = [](const Shape& shape) { return shape.head == 0 || kind_of(shape.head) != Kind::Call; };
  const auto constructor = std::ranges::find_if(shapes, is_constructor);
  if (constructor == shapes.end()) return Next::jump(others);
  return narrow(state, operation.retry, subject, shapes_of_type(state, constant_symbol(constructor->key)));
}

Next call_closure(State& state, const Operation& operation, Word closure) {
  const Instruction& instruction = operation.instruction;
  state.scratch.assign(fields(closure).begin(), fields(closure).end());
  for (const Operand argument : std::span(instruction.operands).subspan(1))
    state.scratch.push_back(state.operand(argument));
  if (!instruction.results.empty()) state.wait_at(operation.done);
  std::ranges::copy(state.scratch, state.fp);
  return Next::call(entry_of(state.library.target_of(symbol_at(closure)), instruction.mode));
}

Next perform_apply(State& state, const Operation& operation, Word function) {
  if (tag_of(function) == Tag::Data) return call_closure(state, operation, function);
  const Instruction& instruction = operation.instruction;
  const bool waits = is_reference(function) && instruction.mode != Mode::Evaluate;
  if (waits) state.blockers = blockers_of(function);
  const auto symbol = static_cast<std::uint32_t>(instruction.detail);
  const std::size_t count = instruction.operands.size();
  const Word call = make_call(state, instruction,
                              waits ? header(Kind::Waiting, symbol, count + 2) : header(Kind::Call, symbol, count));
  return instruction.results.empty() ? Next::give(call) : finish(state, operation, call);
}

Next perform_instantiate(State& state, const Operation& operation) {
  const Instruction& instruction = operation.instruction;
  std::vector<Word> variables;
  variables.reserve(instruction.operands.size());
  for (const Operand operand : instruction.operands) variables.push_back(state.operand(operand));
  const bool searches = state.searches;
  const Word graph = instantiate(state, instruction.term, variables, instruction.mode);
  state.searches = searches;
  return finish(state, operation, graph);
}

/// A Case, Apply or Force, which first needs its subject in head normal form.
Next scrutinise(State& state, const Operation& operation) {
  Word& slot = state.fp[operation.again[0].result];
  const Word subject = slot = follow(state, slot);
  if (is_pending(subject)) return state.force(subject, operation.again[0]);
  if (operation.instruction.op == Op::Apply) return perform_apply(state, operation, subject);
  if (operation.instruction.op == Op::Force) return Next::jump(operation.done.resume);
  return is_reference(subject) ? perform_case(state, operation, subject) : Next::jump(operation.retry.resume);
}

}  // namespace

Next perform(State& state, const Operation& operation) {
  const Instruction& instruction = operation.instruction;
  const auto subject = [&] { return state.operand(instruction.operands[0]); };
  switch (instruction.op) {
    case Op::Arithmetic: return perform_arithmetic(state, operation);
    case Op::Compare: return perform_comparison(state, operation);
    case Op::Global: return finish(state, operation, global(state, static_cast<FunctionId>(instruction.detail)));
    case Op::Doubt:
      if (!is_stable(state, state.operand(instruction.operands[1]))) state.fp[operation.again[0].result] = kTrue;
      return Next::jump(operation.done.resume);
    case Op::Commit: commit(state, subject(), instruction.detail != 0); return Next::jump(operation.done.resume);
    case Op::Construct: return finish(state, operation, make_call(state, instruction, instruction.detail));
    case Op::Instantiate: return perform_instantiate(state, operation);
    case Op::Fresh: return finish(state, operation, make_variable(state));
    case Op::Call: return speculate(state, operation, static_cast<FunctionId>(instruction.detail));
    case Op::Normalise: {
      const Word value = subject();
      state.wait_at(operation.done);
      return normalise(state, value, instruction.mode);
    }
    case Op::Choose: return branch(state, operation.retry, operation.done.resume, operation.targets);
    case Op::Offer: return offer(state, operation);
    case Op::Guard: return guard(state, operation);
    case Op::Leave: return leave(state, operation);
    case Op::Escape: return escape(state, static_cast<std::uint32_t>(small_value(subject())), state.blockers[0], {});
    default: return scrutinise(state, operation);
  }
}

bool is_stable(State& state, Word value) {
  value = follow(state, value);
  if (is_immediate(value) || tag_of(value) == Tag::Big) return true;
  return tag_of(value) == Tag::Data && state.program().is_free(symbol_at(value));
}

}  // namespace valley
