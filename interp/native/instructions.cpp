// The common case of each instruction but Case and the primitives.

#include <algorithm>

#include "interp/native/function_writer.hpp"

namespace valley {
namespace {

using x86::rax, x86::rcx, x86::rdx, x86::eax, x86::qword_ptr;
using Op = Instruction::Op;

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
      if (in.adds) return write_sum(in);
      return kind_of(in.detail) == Kind::Successor ? write_successor(in) : write_node(in);
    case Op::Global: return write_global(in);
    case Op::Unpack: return write_unpack(in);
    case Op::Call:
      if (in.urgency == Urgency::Speculative) break;
      return write_call(in);
    case Op::Apply:
      if (in.operands.size() - 1 + kMostCaptured > kSlots.size()) break;
      return write_application(in);
    case Op::Return: return write_return(in);
    case Op::Force:
      out_.test(in_register(in.operands[0], rax).r8(), 7);
      out_.jz(evaluating(0));
      return;
    case Op::Arithmetic: return write_arithmetic(in);
    case Op::Cancel: return write_cancellation(in);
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
  if (before.op == Op::Construct && kind_of(before.detail) == Kind::Thunk && !before.adds &&
      before.results == in.operands) {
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

void FunctionWriter::write_application(const Instruction& in) {
  const x86::Gpq value = in_register(in.operands[0], rax);
  out_.lea(rcx, x86::ptr(value, -static_cast<int>(Tag::Data)));
  out_.test(x86::cl, 7);
  out_.jnz(aside([this, value, reference = evaluating(0), other = slowly()] {
    out_.test(value.r8(), 7);
    out_.jz(reference);
    out_.jmp(other);
  }));
  out_.mov(rdx, header(Kind::Thunk, 0, kMostFields & ~kMostCaptured));
  out_.test(qword_ptr(rcx), rdx);
  out_.jnz(slowly());
  const Site* site = in.results.empty() ? nullptr : &operation().done;
  if (site != nullptr) store_live(*site);
  pass_arguments(std::span(in.operands).subspan(1));
  if (site != nullptr) wait_at(*site);
  out_.jump_to(stubs_.apply[static_cast<std::size_t>(in.mode)]);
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

void FunctionWriter::write_offer(const Instruction& in) {
  const Word mask = sufficient_bits(static_cast<Offering>(in.detail));
  if (mask == 0) out_.jmp(slowly());
  for (const Operand watched : std::span(in.operands).subspan(1)) {
    out_.test(in_register(watched, rax).r8(), mask);
    out_.jz(slowly());
  }
}

}  // namespace valley
