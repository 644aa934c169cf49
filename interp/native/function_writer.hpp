// The translation of one function. Each instruction becomes its common case in line, and whatever is rare goes
// after the end of the function, so that the common path stays straight and short.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "interp/native/writer.hpp"

namespace valley {

class FunctionWriter {
 public:
  FunctionWriter(asmjit::JitRuntime& runtime, const Services& services, Layout& layout, Entry entry);

  Code run();

 private:
  using Place = asmjit::Label;
  /// A bit for each slot in a register whose place in the frame holds it too.
  using Stored = std::uint32_t;

  /// An Operation, and the code that its sites lead to.
  struct Pending {
    Operation* operation = nullptr;
    Place start;
    Place end;
    Place on_done;
    std::array<Place, 2> on_again;
  };

  // In function_writer.cpp: values, frames and control.
  x86::Gpq in_register(Operand operand, const x86::Gpq& scratch);
  void load(const x86::Gpq& target, Operand operand);
  void store(const x86::Mem& target, Operand operand, const x86::Gpq& scratch = x86::rax);
  /// The register in which to compute a result, before `set`.
  x86::Gpq register_for(Operand result, const x86::Gpq& scratch) const;
  void set(Operand result, const x86::Gpq& value);
  void compare(const x86::Gpq& value, Word word);

  Place target(Label label);
  /// Whether the label's code comes right after that of the current instruction.
  bool is_next(Label label) const;
  void jump(Label label);
  void enter_section(std::size_t place);
  /// A place within reach of a conditional jump that leads to a stub.
  Place near(Code stub);
  /// Writes code after the end of the function, as if it stood here.
  Place aside(std::function<void()> write);
  Operation& operation();
  /// Leads to the machine's own definition of the current instruction.
  Place slowly();
  /// Leads to where the operand, which is a reference, is followed or evaluated, and the instruction starts again.
  /// If it may not be forced, a thunk leads to `unevaluated`, or else to the machine.
  Place evaluating(std::size_t operand, bool may_force = true, const Place& unevaluated = Place());

  void store_live(const Site& site);
  void wait_at(const Site& site);
  Place receive(const Site& site);
  void pass_arguments(std::span<const Operand> arguments);
  void call(Entry entry);

  // In instructions.cpp.
  void write(const Instruction& in);
  void write_node(const Instruction& in);
  void write_successor(const Instruction& in);
  void write_global(const Instruction& in);
  void write_unpack(const Instruction& in);
  void write_call(const Instruction& in);
  void write_return(const Instruction& in);
  void write_application(const Instruction& in);
  void write_offer(const Instruction& in);

  // In primitives.cpp.
  void require_immediates(const Instruction& in, bool numbers, const Place& unevaluated);
  void write_arithmetic(const Instruction& in);
  void write_checked(const Instruction& in);
  void write_division(const Instruction& in);
  void write_division_by_constant(const Instruction& in);
  void load_counts(const Instruction& in, const Place& otherwise);
  void write_sum(const Instruction& in);
  void write_cancellation(const Instruction& in);
  void write_binding(const Instruction& in);
  void write_comparison(const Instruction& in);

  // In cases.cpp.
  struct Arm {
    Word key;
    Place place;
  };
  void write_case(const Instruction& in);
  void write_counting_case(const Instruction& in, const Place& other);
  void dispatch(const x86::Gpq& key, std::span<const Arm> arms, const Place& other);
  bool dispatch_by_table(const x86::Gpq& key, std::span<const Arm> arms, const Place& other);

  Writer out_;
  const State& state_;
  const Stubs& stubs_;
  Layout& layout_;
  const std::vector<Instruction>& code_;
  /// By instruction, whether only the machine's rare cases lead there.
  std::vector<bool> is_rare_;
  bool in_rare_section_ = false;
  Entry entry_;
  Place start_;

  std::size_t place_ = 0;
  /// Where the current instruction starts.
  Place here_;
  Stored stored_ = 0;
  std::vector<Place> labels_;
  std::vector<Stored> stored_at_;
  /// The last is the current instruction's, if it has one.
  std::vector<Pending> pending_;
  bool has_operation_ = false;
  Place slowly_;
  std::vector<std::function<void()>> asides_;
  std::map<Code, Place> near_;
};

}  // namespace valley
