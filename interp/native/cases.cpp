// The Case instruction. The arms are tested first: only a value that none matches is asked whether it is evaluated.

#include <algorithm>
#include <bit>

#include "interp/native/function_writer.hpp"

namespace valley {
namespace {

using x86::rax, x86::rcx, x86::rdx;

/// Up to here, arms are tried one by one.
constexpr std::size_t kFewArms = 4;

}  // namespace

void FunctionWriter::write_case(const Instruction& in) {
  const Operand subject = in.operands[0];
  const Place other = aside([this, subject, reference = evaluating(0), none = target(in.labels[in.shapes.size()])] {
    out_.test(in_register(subject, rax).r8(), 7);
    out_.jz(reference);
    out_.jmp(none);
  });
  std::vector<Arm> constants;
  std::vector<Arm> nodes;
  bool has_calls = false;
  for (std::size_t arm = 0; arm < in.shapes.size(); ++arm) {
    const Word head = in.shapes[arm].head;
    if (head != 0 && kind_of(head) == Kind::Successor && in.shapes.size() <= 2) return write_counting_case(in, other);
    has_calls = has_calls || (head != 0 && kind_of(head) == Kind::Call);
    const Place place = target(in.labels[arm]);
    head == 0 ? constants.push_back({in.shapes[arm].key, place})
              : nodes.push_back({head & (kIdMask << 4U | 15U), place});
  }
  std::ranges::sort(constants, {}, &Arm::key);
  std::ranges::sort(nodes, {}, &Arm::key);

  const x86::Gpq value = in_register(subject, rax);
  if (nodes.empty() && constants.size() <= 2 && is_next(in.labels[0])) {
    if (in.shapes.size() == 2) {
      compare(value, in.shapes[1].key);
      out_.je(target(in.labels[1]));
    }
    compare(value, in.shapes[0].key);
    out_.jne(other);
    return;
  }
  if (nodes.empty()) return dispatch(value, constants, other);
  const Place no_node =
      constants.empty() ? other : aside([this, value, constants, other] { dispatch(value, constants, other); });
  if (has_calls) {
    // Data and Stuck are the tags whose low bits are those of Data.
    out_.lea(x86::ecx, x86::ptr(value, -static_cast<int>(Tag::Data)));
    out_.test(x86::cl, 3);
    out_.jnz(no_node);
    out_.mov(rdx, value);
    out_.and_(rdx, -8);
    out_.mov(x86::edx, x86::dword_ptr(rdx));
  } else {
    out_.lea(rdx, x86::ptr(value, -static_cast<int>(Tag::Data)));
    out_.test(x86::dl, 7);
    out_.jnz(no_node);
    if (nodes.size() == 1) {
      const auto arm = std::ranges::find_if(in.shapes, [](const Shape& shape) { return shape.head != 0; });
      out_.cmp(x86::dword_ptr(rdx), static_cast<std::int32_t>(arm->head));
      out_.jne(other);
      return jump(in.labels[static_cast<std::size_t>(arm - in.shapes.begin())]);
    }
    out_.mov(x86::edx, x86::dword_ptr(rdx));
  }
  out_.and_(x86::edx, kIdMask << 4U | 15U);
  dispatch(rdx, nodes, other);
}

/// The lowering has put the successor's arm first, so its Mark and Unpack follow.
void FunctionWriter::write_counting_case(const Instruction& in, const Place& other) {
  const auto zero = std::ranges::find(in.shapes, 0, &Shape::head);
  const auto arm = static_cast<std::size_t>(zero - in.shapes.begin());
  const Operand predecessor = code_[place_ + 2].results[0];
  const x86::Gpq result = register_for(predecessor, rax);
  const x86::Gpq value = in_register(in.operands[0], rax);
  const Place taken_apart = out_.newLabel();
  out_.test(value.r8(), 1);
  out_.jz(aside([this, value, result, other, taken_apart] {
    out_.lea(rdx, x86::ptr(value, -static_cast<int>(Tag::Data)));
    out_.test(x86::dl, 7);
    out_.jnz(other);
    out_.mov(result, x86::qword_ptr(rdx, bytes(1)));
    out_.jmp(taken_apart);
  }));
  out_.cmp(value, kOne);
  out_.jb(target(in.labels[arm]));
  out_.bind(target(code_[place_ + 1].labels[0]));
  out_.lea(result, x86::ptr(value, -static_cast<int>(kOne)));
  out_.bind(taken_apart);
  set(predecessor, result);
  place_ += 2;
}

/// The arms are in the order of their keys.
void FunctionWriter::dispatch(const x86::Gpq& key, std::span<const Arm> arms, const Place& other) {
  if (arms.size() <= kFewArms) {
    for (const Arm& arm : arms) {
      compare(key, arm.key);
      out_.je(arm.place);
    }
    out_.jmp(other);
  } else if (!dispatch_by_table(key, arms, other)) {
    const Place upper = out_.newLabel();
    compare(key, arms[arms.size() / 2].key);
    out_.jae(upper);
    dispatch(key, arms.first(arms.size() / 2), other);
    out_.bind(upper);
    dispatch(key, arms.subspan(arms.size() / 2), other);
  }
}

/// False, with nothing written, if the keys are too far apart.
bool FunctionWriter::dispatch_by_table(const x86::Gpq& key, std::span<const Arm> arms, const Place& other) {
  const Word first = arms.front().key;
  Word differences = 0;
  for (const Arm& arm : arms) differences |= arm.key - first;
  const int shift = std::countr_zero(differences);
  const Word last = (arms.back().key - first) >> shift;
  if (last > 4 * arms.size()) return false;

  // The rotation makes a key that lies between two entries very large.
  out_.mov(rcx, 0 - first);
  out_.add(rcx, key);
  out_.ror(rcx, shift);
  out_.cmp(rcx, last);
  out_.ja(other);
  const Place table = out_.newLabel();
  out_.lea(rdx, x86::ptr(table));
  out_.jmp(x86::qword_ptr(rdx, rcx, 3));
  out_.align(asmjit::AlignMode::kData, sizeof(Word));
  out_.bind(table);
  const Arm* next = arms.data();
  for (Word place = 0; place <= last; ++place)
    out_.embedLabel(next->key - first == place << shift ? next++->place : other);
  return true;
}

}  // namespace valley
