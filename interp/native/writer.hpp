// The registers of native code, and an assembler that knows them.
//
// The first slots of the current frame live in registers, so arguments are passed in registers too. They go to
// their places in the frame only around a call, or when the machine is asked for a service. rax, rcx and rdx are free
// within an instruction. A value is returned in rax, with the Site in rcx.
#pragma once

#include <asmjit/x86.h>

#include <array>
#include <cstdint>

#include "interp/native/services.hpp"

namespace valley {

namespace x86 = asmjit::x86;

inline constexpr x86::Gpq kFp = x86::rbx;
inline constexpr x86::Gpq kHp = x86::r14;
inline constexpr x86::Gpq kFuel = x86::r13;
inline constexpr x86::Gpq kState = x86::rbp;
inline constexpr std::array<x86::Gpq, 8> kSlots = {x86::rsi, x86::rdi, x86::r8,  x86::r9,
                                                   x86::r10, x86::r11, x86::r12, x86::r15};

/// A closure that holds more values is applied by the machine. One less than a power of two.
inline constexpr std::size_t kMostCaptured = 3;

constexpr std::int32_t bytes(std::size_t words) { return static_cast<std::int32_t>(words * sizeof(Word)); }
constexpr bool fits_instruction(Word word) {
  return static_cast<std::int64_t>(word) == static_cast<std::int32_t>(word);
}
inline Word address_of(const void* object) { return reinterpret_cast<Word>(object); }

/// Writes one piece of code.
class Writer : public x86::Assembler {
 public:
  Writer(asmjit::JitRuntime& runtime, const State& state) : runtime_(runtime), state_(state) {
    holder_.init(runtime.environment());
    holder_.attach(this);
    holder_.newSection(&rare_, "rare", SIZE_MAX, asmjit::SectionFlags::kExecutable, sizeof(Word));
  }

  /// The rare section comes after all usual code.
  void switch_section(bool rare) { section(rare ? rare_ : holder_.textSection()); }

  /// Makes the code executable. Throws bad_alloc if the system refuses.
  void finish() {
    if (runtime_.add(&start_, &holder_) != asmjit::kErrorOk) throw std::bad_alloc();
  }
  /// Once it is finished.
  Code address(const asmjit::Label& label) const {
    return reinterpret_cast<Code>(start_ + holder_.labelOffsetFromBase(label));
  }

  asmjit::Label here() {
    const asmjit::Label label = newLabel();
    bind(label);
    return label;
  }
  void jump_to(Code target) { jmp(asmjit::Imm(address_of(target))); }

  /// A member of the State.
  template <typename Member>
  x86::Mem at(const Member& member) const {
    return x86::ptr(kState, static_cast<std::int32_t>(address_of(&member) - address_of(&state_)), sizeof(Member));
  }
  static x86::Mem slot(std::size_t place) { return x86::qword_ptr(kFp, bytes(place)); }

  void store_word(const x86::Mem& target, Word word, const x86::Gpq& scratch = x86::rax) {
    if (fits_instruction(word)) {
      mov(target, static_cast<std::int64_t>(word));
    } else {
      mov(scratch, word);
      mov(target, scratch);
    }
  }
  /// Sets the zero flag if the node at `reference` is of that kind. It leaves the kind in ecx.
  void compare_kind(const x86::Gpq& reference, Kind kind) {
    mov(x86::ecx, x86::dword_ptr(reference));
    and_(x86::ecx, 15);
    if (kind != Kind::Thunk) cmp(x86::ecx, static_cast<int>(kind));
  }
  /// Returns rax.
  void give() {
    mov(x86::rcx, x86::qword_ptr(kFp, -bytes(1)));
    jmp(x86::qword_ptr(x86::rcx, offsetof(Site, on_return)));
  }

 private:
  asmjit::JitRuntime& runtime_;
  const State& state_;
  asmjit::CodeHolder holder_;
  asmjit::Section* rare_ = nullptr;
  const char* start_ = nullptr;
};

}  // namespace valley
