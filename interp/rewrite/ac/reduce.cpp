#include "interp/rewrite/ac/reduce.hpp"

#include "interp/rewrite/ac/builtins.hpp"
#include "interp/rewrite/ac/match.hpp"
#include "interp/rewrite/ac/offload.hpp"
#include "interp/rewrite/ac/parallel.hpp"
#include "interp/rewrite/ac/stepwise.hpp"
#include "interp/rewrite/ac/sums.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::ac {
namespace {

Ref read(const Code& variable, Ref* registers) {
  return variable.is_last_use ? std::move(registers[variable.source]) : registers[variable.source];
}

Frame frame_for(Run& run, Definition& callee) {
  run.library.prepare(callee);
  return {run.pool, callee.registers};
}

Frame arguments_of(Run& run, const Code& call, Ref* registers) {
  Frame frame = frame_for(run, *call.callee);
  Ref* slot = frame.slots();
  std::uint64_t bit = 1;
  for (const Code& argument : call.arguments) {
    // A variable is left to the callee, which then runs after this call's registers are gone.
    const bool now = (*call.callee->strict & bit) != 0 && argument.kind != Code::Kind::Variable;
    *slot++ =
        now ? evaluate(run, argument, registers, (call.callee->atomic & bit) != 0) : delay(run, argument, registers);
    bit <<= 1U;
  }
  return frame;
}

Frame arguments_of(Run& run, Node* call, bool takes_them) {
  Frame frame = frame_for(run, run.library[call->symbol()]);
  Ref* slot = frame.slots();
  for (Ref& argument : call->arguments()) *slot++ = takes_them ? std::move(argument) : argument;
  return frame;
}

[[gnu::noinline]] Ref stuck_call(Run& run, const Definition& callee, const Frame& frame, bool is_undecided) {
  Ref node = make_application(run.pool, callee, callee.arity);
  for (std::uint32_t i = 0; i < callee.arity; ++i) node->arguments()[i] = std::move(frame[i]);
  node->state = Node::State::Head;
  node->is_flexible = is_undecided;
  return node;
}

/// Whether a pending call can be run in place of the present one, since no one else will want its value.
bool is_tail_call(Run& run, const Ref& result) {
  return result->state == Node::State::Pending && result->is(Node::Kind::Application) && result->references == 1 &&
         !run.library[result->symbol()].is_ac;
}

/// Takes one step. The result may be pending. No node means that `callee` and `frame` are now those of a further call.
Ref contract_call(Run& run, Definition*& callee, Frame& frame, bool deep) {
  bool is_undecided = false;
  if (callee->builtin != Builtin::None) {
    Ref result = apply_builtin(run, *callee, frame.slots(), is_undecided);
    return result ? std::move(result) : stuck_call(run, *callee, frame, is_undecided);
  }
  if (callee->calls_to_wait-- == 0) {
    if (Ref result = offload(run, *callee, frame.slots(), deep)) return result;
  }
  const Plan* plan = select_rule(run, *callee, frame, is_undecided);
  if (plan == nullptr) return stuck_call(run, *callee, frame, is_undecided);
  run.count_step();
  const Code& right = *plan->right;
  if (right.kind == Code::Kind::Variable) return std::move(frame[right.source]);
  if (right.kind != Code::Kind::Call) return evaluate(run, right, frame.slots(), deep);
  frame = arguments_of(run, right, frame.slots());
  callee = right.callee;
  return {};
}

Ref call(Run& run, Definition* callee, Frame frame, bool deep) {
  check_depth();
  for (;;) {
    for (std::uint64_t strict = *callee->strict; strict != 0; strict &= strict - 1) {
      const int argument = std::countr_zero(strict);
      force(run, frame[argument], ((callee->atomic >> argument) & 1U) != 0);
    }
    Ref result = contract_call(run, callee, frame, deep);
    if (!result) continue;
    if (!is_tail_call(run, result)) {
      frame = {};
      force(run, result, deep);
      return result;
    }
    callee = &run.library[result->symbol()];
    frame = arguments_of(run, result.get(), true);
  }
}

[[gnu::noinline]] Ref construct_normal(Run& run, const Code& code, Ref* registers) {
  check_depth();
  Ref node = make_application(run.pool, *code.callee, code.arguments.size());
  Ref* slot = node->arguments().data();
  for (const Code& argument : code.arguments) {
    *slot = evaluate(run, argument, registers, true);
    normalise(run, *slot++);
  }
  seal(node.get(), *code.callee);
  return node;
}

[[gnu::noinline]] Ref evaluate_primitive(Run& run, const Code& code, Ref* registers) {
  check_depth();
  const bool takes_numbers = code.callee->builtin < Builtin::Equal;
  Ref left = evaluate(run, code.arguments[0], registers, takes_numbers);
  Ref right = evaluate(run, code.arguments[1], registers, takes_numbers);
  if (Ref result = apply_to_small(run, code.callee->builtin, left.get(), right.get())) return result;
  Frame frame = frame_for(run, *code.callee);
  frame[0] = std::move(left);
  frame[1] = std::move(right);
  return call(run, code.callee, std::move(frame), false);
}

}  // namespace

Ref global(Run& run, const Definition& definition) {
  if (const auto known = run.globals.find(definition.symbol); known != run.globals.end()) return known->second;
  return run.globals.emplace(definition.symbol, make_application(run.pool, definition, 0)).first->second;
}

Ref delay(Run& run, const Code& code, Ref* registers) {
  if (code.kind == Code::Kind::Variable) return read(code, registers);
  if (code.kind == Code::Kind::Constant) return Ref(code.constant);
  if (code.kind == Code::Kind::Global) return global(run, *code.callee);
  check_depth();
  Ref node = make_application(run.pool, *code.callee, code.arguments.size());
  Ref* slot = node->arguments().data();
  for (const Code& argument : code.arguments) *slot++ = delay(run, argument, registers);
  if (code.kind == Code::Kind::Primitive && !run.is_stepwise) {
    // Left for later, these would fill the memory of every loop that counts.
    Ref result = apply_to_small(run, code.callee->builtin, slot[-2].get(), slot[-1].get());
    if (result) return result;
  }
  return node;
}

Ref evaluate(Run& run, const Code& code, Ref* registers, bool deep) {
  switch (code.kind) {
    case Code::Kind::Variable: force(run, registers[code.source], deep); return read(code, registers);
    case Code::Kind::Constant: return Ref(code.constant);
    case Code::Kind::Construct: return deep ? construct_normal(run, code, registers) : delay(run, code, registers);
    case Code::Kind::Primitive: return evaluate_primitive(run, code, registers);
    case Code::Kind::Sum: return evaluate_sum(run, code, registers);
    case Code::Kind::Call: check_depth(); return call(run, code.callee, arguments_of(run, code, registers), deep);
    case Code::Kind::Global: break;
  }
  Ref value = global(run, *code.callee);
  force(run, value, deep);
  return value;
}

void force_pending(Run& run, Ref& ref, bool deep) {
  resolve(ref);
  if (ref->is_evaluated()) return;
  if (ref->state == Node::State::Busy) meet_loop(run);
  if (run.is_stepwise) return step_to_head(run, ref);
  // The reference may be an argument of a node that is evaluated meanwhile.
  const Ref node = ref;
  const Busy busy(node.get());
  Definition& callee = run.library[node->symbol()];
  Ref value = callee.is_ac ? evaluate_sum(run, node.get())
                           : call(run, &callee, arguments_of(run, node.get(), !run.may_unwind()), deep);
  forward(node.get(), value);
  ref = std::move(value);
}

void normalise_parts(Run& run, Ref& ref) {
  force(run, ref, true);
  if (ref->is_normal()) return;
  check_depth();
  run.tick();
  const Ref node = ref;
  for (Ref& argument : node->arguments()) normalise(run, argument);
  seal(node.get(), run.library[node->symbol()]);
}

}  // namespace valley::ac
