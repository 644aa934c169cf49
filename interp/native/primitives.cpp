// The common cases of arithmetic, comparison and unification: operands of one word.

#include <bit>

#include "interp/machine/node.hpp"
#include "interp/native/function_writer.hpp"

namespace valley {
namespace {

using x86::rax, x86::rcx, x86::rdx, x86::qword_ptr;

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

/// Goes on only if both operands are one word. With `numbers`, only if they are numbers. An operand that needs work
/// goes to `unevaluated`, or else it is evaluated.
void FunctionWriter::require_immediates(const Instruction& in, bool numbers, const Place& unevaluated) {
  const bool is_typed = is_arithmetic(in.primitive) || is_small(in.operands[0]) || is_small(in.operands[1]);
  for (std::size_t place = 0; place < 2; ++place) {
    const Operand operand = in.operands[place];
    if (!is_register(operand)) {
      if (!(numbers ? is_small(operand) : is_immediate(operand))) out_.jmp(slowly());
      continue;
    }
    const x86::Gpq value = in_register(operand, rax);
    // Whatever is one word and has the type of a number is a number.
    if (numbers && !is_typed && place == 0) {
      out_.lea(x86::ecx, x86::ptr(value, -1));
      out_.test(x86::cl, 7);
    } else {
      out_.test(value.r8(), 1);
    }
    const auto fails = numbers && !is_typed && place == 0 ? x86::CondCode::kNZ : x86::CondCode::kZ;
    const bool may_force = in.urgency == Urgency::Now;
    out_.j(fails, aside([this, value, reference = evaluating(place, may_force, unevaluated), other = slowly()] {
             out_.test(value.r8(), 7);
             out_.jz(reference);
             out_.jmp(other);
           }));
  }
}

void FunctionWriter::write_arithmetic(const Instruction& in) {
  const Place done = out_.newLabel();
  const auto as_thunk = [this, &in, done] {
    const Word head = header(Kind::Thunk, index_of(symbol_of(in.primitive)), 2);
    write_node({.results = in.results, .operands = in.operands, .detail = head, .mode = in.mode});
    out_.jmp(done);
  };
  require_immediates(in, true, in.urgency == Urgency::IfCheap ? aside(as_thunk) : Place());
  const Operand right = in.operands[1];
  if (in.primitive == Primitive::Divide || in.primitive == Primitive::Modulo) {
    is_small(right) && small_value(right) > 1 ? write_division_by_constant(in) : write_division(in);
  } else {
    write_checked(in);
  }
  set(in.results[0], rax);
  out_.bind(done);
}

/// A sum, difference or product, into rax.
void FunctionWriter::write_checked(const Instruction& in) {
  const Operand right = in.operands[1];
  load(rax, in.operands[0]);
  const auto apply = [&](const auto& untagged) {
    if (in.primitive == Primitive::Multiply) {
      out_.sar(rax, 3);
      out_.imul(rax, untagged);
    } else {
      in.primitive == Primitive::Add ? out_.add(rax, untagged) : out_.sub(rax, untagged);
    }
  };
  if (!is_register(right) && fits_instruction(right - 1)) {
    apply(asmjit::Imm(static_cast<std::int64_t>(right - 1)));
  } else {
    out_.lea(rcx, x86::ptr(in_register(right, rcx), -1));
    apply(rcx);
  }
  out_.jo(slowly());
  if (in.primitive == Primitive::Multiply) out_.inc(rax);
}

/// Into rax. The common case is a positive divisor.
void FunctionWriter::write_division(const Instruction& in) {
  load(rax, in.operands[0]);
  load(rcx, in.operands[1]);
  out_.sar(rcx, 3);
  out_.test(rcx, rcx);
  out_.jle(slowly());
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
}

/// Into rax, by a shift or by multiplying with the reciprocal (Granlund and Montgomery 1994).
void FunctionWriter::write_division_by_constant(const Instruction& in) {
  const auto divisor = static_cast<Word>(small_value(in.operands[1]));
  const int bits = static_cast<int>(std::bit_width(divisor - 1));
  const bool wants_quotient = in.primitive == Primitive::Divide;
  load(rax, in.operands[0]);
  if (std::has_single_bit(divisor) && !wants_quotient) {
    out_.mov(rcx, small(static_cast<std::int64_t>(divisor) - 1));
    out_.and_(rax, rcx);
    return;
  }
  if (std::has_single_bit(divisor)) {
    out_.sar(rax, 3 + bits);
    out_.lea(rax, x86::ptr(1, rax, 3));
    return;
  }
  // Rounding down, the quotient of a complement is the complement of the quotient.
  out_.mov(rcx, rax);
  out_.sar(rcx, 63);
  out_.xor_(rax, rcx);
  out_.and_(rax, -8);
  out_.mov(rdx, static_cast<Word>((static_cast<__uint128_t>(1) << (60 + bits)) / divisor + 1));
  out_.mul(rdx);
  out_.shr(rdx, bits - 1);
  out_.xor_(rdx, rcx);
  if (wants_quotient) {
    out_.lea(rax, x86::ptr(1, rdx, 3));
    return;
  }
  out_.mov(rcx, in.operands[1] - 1);
  out_.imul(rdx, rcx);
  load(rax, in.operands[0]);
  out_.sub(rax, rdx);
}

/// Two unary numbers, into rax and rcx. It goes on only if each is one word.
void FunctionWriter::load_counts(const Instruction& in, const Place& otherwise) {
  load(rax, in.operands[0]);
  load(rcx, in.operands[1]);
  out_.mov(rdx, rax);
  out_.and_(rdx, rcx);
  out_.test(x86::dl, 1);
  out_.jz(otherwise);
}

void FunctionWriter::write_sum(const Instruction& in) {
  const Place as_thunk = out_.newLabel();
  const Place done = out_.newLabel();
  load_counts(in, as_thunk);
  out_.and_(rcx, -static_cast<int>(kOne));
  out_.add(rax, rcx);
  out_.jc(as_thunk);
  set(in.results[0], rax);
  out_.jmp(done);
  out_.bind(as_thunk);
  write_node(in);
  out_.bind(done);
}

void FunctionWriter::write_cancellation(const Instruction& in) {
  const Place done = out_.newLabel();
  load_counts(in, done);
  out_.mov(rdx, rax);
  out_.cmp(rcx, rax);
  out_.cmovb(rdx, rcx);
  out_.and_(rdx, -static_cast<int>(kOne));
  out_.sub(rax, rdx);
  out_.sub(rcx, rdx);
  out_.bind(done);
  set(in.results[0], rax);
  set(in.results[1], rcx);
}

/// The common case of `bind_at_once`: a variable that is newer than every choice point gets a value of one word.
void FunctionWriter::write_binding(const Instruction& in) {
  if (!is_register(in.operands[0])) return;
  const Place otherwise = out_.newLabel();
  out_.test(in_register(in.operands[0], rax).r8(), 7);
  out_.jz(aside([this, &in, otherwise, bound = target(in.labels[0])] {
    const Place followed = out_.newLabel();
    load(rax, in.operands[1]);
    out_.test(x86::al, 1);
    out_.jnz(followed);
    out_.call(asmjit::Imm(address_of(stubs_.follow)));
    out_.test(x86::al, 1);
    out_.jz(otherwise);
    out_.bind(followed);
    const x86::Gpq variable = in_register(in.operands[0], rdx);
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
    out_.mov(qword_ptr(variable, bytes(1)), rax);
    out_.inc(out_.at(state_.search.commitments));
    out_.mov(x86::ecx, out_.at(state_.search.height));
    out_.mov(out_.at(state_.taint), rcx);
    out_.jmp(bound);
  }));
  out_.bind(otherwise);
}

void FunctionWriter::write_comparison(const Instruction& in) {
  if (in.primitive == Primitive::Unify) write_binding(in);
  require_immediates(in, orders(in.primitive), Place());
  operation();
  const x86::Gpq left = in_register(in.operands[0], rax);
  if (is_register(in.operands[1])) {
    out_.cmp(left, in_register(in.operands[1], rcx));
  } else {
    compare(left, in.operands[1]);
  }
  const bool true_is_next = is_next(in.labels[0]);
  const x86::CondCode condition = condition_of(in.primitive);
  out_.j(true_is_next ? x86::negateCond(condition) : condition, target(in.labels[true_is_next ? 1 : 0]));
  jump(in.labels[true_is_next ? 0 : 1]);
  stored_ = ~Stored{0};
}

}  // namespace valley
