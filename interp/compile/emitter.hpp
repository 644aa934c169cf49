// Writes a Procedure, and remembers which register holds which term.
#pragma once

#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "interp/compile/ir.hpp"

namespace valley {

/// Where the value of a term goes.
struct Destination {
  /// Unset for the function's own result.
  std::optional<Operand> result;
  Label join = kNoLabel;
  /// Where control may go instead when the value is known to be true, or false.
  Label if_true = kNoLabel;
  Label if_false = kNoLabel;
  /// If set, the value is unified with this, and what goes on is `true`. Only in the mode Prune.
  std::optional<Operand> expected;
};

class Emitter {
 public:
  using Op = Instruction::Op;

  explicit Emitter(std::uint32_t arity) : procedure_{.arity = arity, .registers = arity} {}

  /// The mode of the instructions that follow.
  Mode mode = Mode::Evaluate;

  Operand new_register() { return register_operand(procedure_.registers++); }
  Label new_label() { return procedure_.labels++; }
  std::size_t size() const { return procedure_.instructions.size(); }
  Procedure finish() { return std::move(procedure_); }

  void emit(Instruction instruction) {
    instruction.mode = mode;
    procedure_.instructions.push_back(std::move(instruction));
  }
  /// Emits an instruction with one result, in a new register.
  Operand compute(Instruction instruction) {
    const Operand result = new_register();
    instruction.results = {result};
    emit(std::move(instruction));
    return result;
  }
  Operand copy(Operand source) { return compute({.op = Op::Move, .operands = {source}}); }
  void mark(Label label) { emit({.op = Op::Mark, .labels = {label}}); }
  void jump(Label label) { emit({.op = Op::Jump, .labels = {label}}); }
  void branch(Operand truth, Label if_true, Label if_false) {
    emit({.op = Op::Case, .operands = {truth}, .labels = {if_true, if_false, if_false}, .shapes = {{kTrue}}});
  }

  /// Goes on only if they unify.
  void unify(Operand left, Operand right) {
    const Label same = new_label();
    const Label different = new_label();
    compute({.op = Op::Compare, .operands = {left, right}, .labels = {same, different}, .primitive = Primitive::Unify});
    jump(same);
    mark(different);
    emit({.op = Op::Fail});
    mark(same);
  }

  void deliver(Operand value, const Destination& destination) {
    if (destination.expected) {
      unify(value, *destination.expected);
      return deliver(kTrue, {destination.result, destination.join});
    }
    const Label shortcut = value == kTrue ? destination.if_true : value == kFalse ? destination.if_false : kNoLabel;
    if (shortcut != kNoLabel) return jump(shortcut);
    if (!destination.result) return emit({.op = Op::Return, .operands = {value}});
    emit({.op = Op::Move, .results = {*destination.result}, .operands = {value}});
    jump(destination.join);
  }
  /// Emits an instruction that computes the value.
  void deliver(Instruction instruction, const Destination& destination) {
    if (destination.expected) return deliver(compute(std::move(instruction)), destination);
    if (destination.result) {
      instruction.results = {*destination.result};
      emit(std::move(instruction));
      jump(destination.join);
    } else if (instruction.op == Op::Call || instruction.op == Op::Apply) {
      emit(std::move(instruction));
    } else {
      deliver(compute(std::move(instruction)), destination);
    }
  }

  std::optional<Operand> find(Term term) const {
    const auto found = known_.find(term);
    return found == known_.end() ? std::nullopt : std::optional(found->second);
  }
  void remember(Term term, Operand operand) {
    if (known_.emplace(term, operand).second) learned_.push_back(term);
  }

  /// Forgets at its end what was learned in one branch.
  class Branch {
   public:
    explicit Branch(Emitter& emitter) : emitter_(emitter), mark_(emitter.learned_.size()) {}
    Branch(const Branch&) = delete;
    Branch& operator=(const Branch&) = delete;
    ~Branch() {
      for (; emitter_.learned_.size() > mark_; emitter_.learned_.pop_back()) {
        emitter_.known_.erase(emitter_.learned_.back());
      }
    }

   private:
    Emitter& emitter_;
    std::size_t mark_;
  };

 private:
  Procedure procedure_;
  std::unordered_map<Term, Operand> known_;
  std::vector<Term> learned_;
};

}  // namespace valley
