// The common case of each instruction but Case.

#include <algorithm>

#include "interp/machine/node.hpp"
#include "interp/native/function_writer.hpp"

namespace valley {
namespace {

using x86::rax, x86::rcx, x86::rdx, x86::eax, x86::qword_ptr;
using Op = Instruction::Op;

x86::CondCode condition_of(Primitive primitive) {
  switch (primitive) {
    case Primitive::NotEqual: return x86::CondCode::kNE;
    case Primitive::Less: return x86::CondCode::kL;
    case Primitive::LessEqual: return x86::CondCode::kLE;
    case Primitive::Greater: return x86::CondCode::kG;
    case Primitive::GreaterEqual: return x86::CondCode::kGE;
    default: return x86::CondCode::kE;
  }
}

}  // namespace

void FunctionWriter::write(const Instruction& in) {
  switch (in.op) {
    case Op::Mark:
      out_.bind(target(in.labels[0]));
      stored_ = stored_at_[in.labels[0]];
      return;
    case Op::Jump: return jump(in.labels[0]);
    case Op::Move:
      if (in.results[0] != in.operands[0])
        set(in.results[0], in_register(in.operands[0], register_for(in.results[0], rax)));
      return;
    case Op::Construct:
      if (kind_of(in.detail) == Kind::Waiting) break;
      return kind_of(in.detail) == Kind::Successor ? write_successor(in) : write_node(in);
    case Op::Global: return write_global(in);
    case Op::Unpack: return write_unpack(in);
    case Op::Call:
      if (in.urgency == Urgency::Speculative) break;
      return write_call(in);
    case Op::Return: return write_return(in);
    case Op::Force:
      out_.test(in_register(in.operands[0], rax).r8(), 7);
      out_.jz(evaluating(0));
      return;
    case Op::Arithmetic: return write_arithmetic(in);
    case Op::Compare: return write_comparison(in);
    case Op::Case: return write_case(in);
    case Op::Doubt:
      out_.cmp(out_.at(state_.has_unknowns), 0);
      out_.jne(slowly());
      return;
    case Op::Offer: return write_offer(in);
    case Op::Retreat:
      compare(in_register(in.operands[0], rax), kFalse);
      out_.jne(near(stubs_.fail));
      return jump(in.labels[0]);
    case Op::Commit:
      compare(in_register(in.operands[0], rax), kFalse);
      out_.jne(slowly());
      return;
    case Op::Fail: return out_.jump_to(stubs_.fail);
    default: break;
  }
  out_.mov(rax, address_of(&operation()));
  out_.jump_to(stubs_.perform);
  stored_ = ~Stored{0};
}

void FunctionWriter::write_node(const Instruction& in) {
  const Kind kind = kind_of(in.detail);
  // Outside a search, nothing asks for a thunk's age.
  if (kind == Kind::Thunk && in.mode != Mode::Evaluate) {
    out_.mov(rax, in.detail);
    out_.or_(rax, out_.at(state_.stamp));
    out_.mov(qword_ptr(kHp), rax);
  } else {
    out_.store_word(qword_ptr(kHp), in.detail);
  }
  for (std::size_t place = 0; place < in.operands.size(); ++place)
    store(qword_ptr(kHp, bytes(1 + place)), in.operands[place]);
  const Tag tag = kind == Kind::Thunk ? Tag::Reference : kind == Kind::Call ? Tag::Stuck : Tag::Data;
  const x86::Gpq result = register_for(in.results[0], rax);
  out_.lea(result, x86::ptr(kHp, static_cast<int>(tag)));
  out_.add(kHp, bytes(words_for(in.operands.size())));
  set(in.results[0], result);
}

void FunctionWriter::write_successor(const Instruction& in) {
  const Instruction& before = code_[place_ == 0 ? 0 : place_ - 1];
  if (before.op == Op::Construct && kind_of(before.detail) == Kind::Thunk && before.results == in.operands) {
    return write_node(in);
  }
  const Place done = out_.newLabel();
  const Place as_node = aside([this, &in, done] {
    write_node(in);
    out_.jmp(done);
  });
  load(rax, in.operands[0]);
  out_.test(x86::al, 1);
  out_.jz(as_node);
  out_.add(rax, kOne);
  out_.jc(as_node);
  set(in.results[0], rax);
  out_.bind(done);
}

void FunctionWriter::write_global(const Instruction& in) {
  const Place done = out_.newLabel();
  out_.mov(rax, address_of(&state_.globals[in.detail]));
  out_.mov(rax, qword_ptr(rax));
  out_.test(x86::al, 7);
  out_.jnz(done);
  out_.test(rax, rax);
  out_.jz(slowly());
  out_.compare_kind(rax, Kind::Indirection);
  out_.cmove(rax, qword_ptr(rax, bytes(1)));
  out_.bind(done);
  set(in.results[0], rax);
}

void FunctionWriter::write_unpack(const Instruction& in) {
  load(rdx, in.operands[0]);
  // The tag is that of data, unless a left side looks for a call.
  const bool is_data = kind_of(in.detail) != Kind::Call;
  for (std::size_t place = 0; place < in.results.size(); ++place) {
    const x86::Gpq result = register_for(in.results[place], rax);
    out_.mov(result, qword_ptr(rdx, bytes(1 + place) - static_cast<int>(is_data ? Tag::Data : Tag::Stuck)));
    set(in.results[place], result);
  }
}

void FunctionWriter::write_call(const Instruction& in) {
  const Site* site = in.results.empty() ? nullptr : &operation().done;
  if (site != nullptr) store_live(*site);
  pass_arguments(in.operands);
  if (site != nullptr) wait_at(*site);
  for (std::size_t place = kSlots.size(); place < in.operands.size(); ++place) {
    out_.mov(rax, qword_ptr(kHp, bytes(place)));
    out_.mov(Writer::slot(place), rax);
  }
  call(entry_of(static_cast<FunctionId>(in.detail), in.mode));
  if (site != nullptr) pending_.back().on_done = receive(*site);
}

void FunctionWriter::write_return(const Instruction& in) {
  const Instruction& before = code_[place_ == 0 ? 0 : place_ - 1];
  const bool is_new_data =
      before.op == Op::Construct && kind_of(before.detail) > Kind::Waiting && before.results == in.operands;
  load(rax, in.operands[0]);
  if (is_register(in.operands[0]) && !is_new_data) {
    out_.test(x86::al, 7);
    out_.jz(near(stubs_.force[static_cast<std::size_t>(in.mode)]));
  }
  out_.give();
}

/// Goes on only if the bits `mask` of both operands are those of a small number.
void FunctionWriter::require(const Instruction& in, Word mask, bool may_force) {
  for (std::size_t place = 0; place < 2; ++place) {
    const Operand operand = in.operands[place];
    if (!is_register(operand)) {
      if ((operand & mask) != 1) out_.jmp(slowly());
      continue;
    }
    const x86::Gpq value = in_register(operand, rax);
    out_.lea(x86::ecx, x86::ptr(value, -1));
    out_.test(x86::cl, mask);
    out_.jnz(aside([this, value, reference = evaluating(place, may_force), other = slowly()] {
      out_.test(value.r8(), 7);
      out_.jz(reference);
      out_.jmp(other);
    }));
  }
}

void FunctionWriter::write_arithmetic(const Instruction& in) {
  require(in, 7, in.urgency == Urgency::Now);
  const Place unusual = slowly();
  const Operand right = in.operands[1];
  load(rax, in.operands[0]);
  if (in.primitive == Primitive::Divide || in.primitive == Primitive::Modulo) return write_division(in, unusual);
  if (is_register(right)) {
    out_.lea(rcx, x86::ptr(in_register(right, rcx), -1));
  } else {
    out_.mov(rcx, right - 1);
  }
  if (in.primitive == Primitive::Multiply) {
    out_.sar(rax, 3);
    out_.imul(rax, rcx);
    out_.jo(unusual);
    out_.inc(rax);
  } else {
    in.primitive == Primitive::Add ? out_.add(rax, rcx) : out_.sub(rax, rcx);
    out_.jo(unusual);
  }
  set(in.results[0], rax);
}

/// Of rax. The common case is a positive divisor.
void FunctionWriter::write_division(const Instruction& in, const Place& unusual) {
  load(rcx, in.operands[1]);
  out_.sar(rcx, 3);
  out_.test(rcx, rcx);
  out_.jle(unusual);
  out_.sar(rax, 3);
  out_.cqo();
  out_.idiv(rcx);
  // A negative remainder means that the quotient was rounded up.
  if (in.primitive == Primitive::Divide) {
    out_.sar(rdx, 63);
    out_.add(rax, rdx);
  } else {
    out_.lea(rax, x86::ptr(rdx, rcx));
    out_.test(rdx, rdx);
    out_.cmovns(rax, rdx);
  }
  out_.lea(rax, x86::ptr(1, rax, 3));
  set(in.results[0], rax);
}

/// The common case of `bind_at_once`: a variable that is newer than every choice point gets a value of one word.
void FunctionWriter::write_binding(const Instruction& in) {
  if (!is_register(in.operands[0])) return;
  const Place otherwise = out_.newLabel();
  const x86::Gpq variable = in_register(in.operands[0], rax);
  out_.test(variable.r8(), 7);
  out_.jz(aside([this, variable, other = in.operands[1], otherwise, bound = target(in.labels[0])] {
    const x86::Gpq value = in_register(other, rdx);
    out_.test(value.r8(), 1);
    out_.jz(otherwise);
    out_.compare_kind(variable, Kind::Variable);
    out_.jne(otherwise);
    out_.mov(rcx, qword_ptr(variable));
    out_.cmp(rcx, out_.at(state_.floor));
    out_.jb(otherwise);
    out_.cmp(qword_ptr(variable, bytes(1)), kNil);
    out_.jne(otherwise);
    out_.mov(x86::ecx, out_.at(state_.speculating));
    out_.or_(x86::ecx, out_.at(state_.search.guard));
    out_.jnz(otherwise);
    out_.mov(qword_ptr(variable), kIndirection);
    out_.mov(qword_ptr(variable, bytes(1)), value);
    out_.inc(out_.at(state_.search.commitments));
    out_.mov(x86::ecx, out_.at(state_.search.height));
    out_.mov(out_.at(state_.taint), rcx);
    out_.jmp(bound);
  }));
  out_.bind(otherwise);
}

void FunctionWriter::write_comparison(const Instruction& in) {
  if (in.primitive == Primitive::Unify) write_binding(in);
  require(in, orders(in.primitive) ? 7 : 1, true);
  operation();
  const x86::Gpq left = in_register(in.operands[0], rax);
  if (is_register(in.operands[1])) {
    out_.cmp(left, in_register(in.operands[1], rcx));
  } else {
    compare(left, in.operands[1]);
  }
  out_.j(condition_of(in.primitive), target(in.labels[0]));
  out_.jmp(target(in.labels[1]));
  stored_ = ~Stored{0};
}

void FunctionWriter::write_offer(const Instruction& in) {
  const Word mask = sufficient_bits(static_cast<Offering>(in.detail));
  if (mask == 0) out_.jmp(slowly());
  for (const Operand watched : std::span(in.operands).subspan(1)) {
    out_.test(in_register(watched, rax).r8(), mask);
    out_.jz(slowly());
  }
}

}  // namespace valley
