// A rule, compiled: instructions that match its left side and test its conditions, and code for its right side.
//
// Which variables are bound at each instruction is known beforehand. So are the registers whose values have been taken
// from a sum, and what remains of the sum is built only where a variable needs it: looking up a key copies nothing.
// An instruction that chooses runs all those after it for each choice, which is all the backtracking there is.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interp/rewrite/ac/node.hpp"
#include "lang/program/program.hpp"

namespace valley::ac {

struct Definition;

using Register = std::uint32_t;
inline constexpr Register kNoRegister = ~Register{0};

/// A term over registers. Its parts belong to the Library.
struct Code {
  enum class Kind : std::uint8_t {
    Variable,
    /// Ground data, built once.
    Constant,
    /// A function without arguments whose value is shared.
    Global,
    /// A symbol that no rule starts with.
    Construct,
    /// Arithmetic or a comparison.
    Primitive,
    /// Nested applications of one AC symbol.
    Sum,
    Call,
  };

  Kind kind = Kind::Variable;
  /// Nothing reads the variable afterwards, so its register can let go. A bag that is held once is changed in place.
  bool is_last_use = false;
  Register source = kNoRegister;
  Node* constant = nullptr;
  Definition* callee = nullptr;
  std::span<const Code> arguments;
};

/// The value of a register, as a part of a sum.
struct Take {
  Register part = kNoRegister;
  std::uint32_t times = 1;
};

/// What narrows down the summands that a pattern may match.
struct Probe {
  /// The whole pattern or its key argument, if all the variables in it are bound. Otherwise `range` is all there is.
  const Code* known = nullptr;
  bool is_whole = false;
  KeyRange range;
};

struct Instruction {
  enum class Op : std::uint8_t {
    /// `subject` has the head `head`, and its arguments go to the registers from `target` on.
    Test,
    /// `subject` is the constant `code`.
    Literal,
    /// `subject` and `other` are equal, or are not.
    Same,
    Differ,
    /// Chooses between leaving `target` and the register after it as they are, and swapping them.
    Commute,

    /// `subject` is a sum of `head`. Those below work on such a sum, less what is `taken`, and take `times` copies.
    Open,
    /// It holds the value of `other`.
    Remove,
    /// Chooses a summand with the head `head`, for `target`.
    Pick,
    /// Chooses a summand of `subject` or of `other` for `target`, and takes nothing yet.
    Element,
    /// Chooses any part that leaves `reserved` summands. If there is an `other` sum, the part is in that too.
    /// The register after `target` gets it as well, and keeps it as it is if `target` is evaluated.
    Share,
    /// It has `reserved` summands at least, or has none.
    AtLeast,
    Nothing,
    /// `target` gets a part that leaves `reserved` summands. Which one does not matter.
    Split,
    /// `target` and `other` get one half each.
    Halve,
    /// `target` gets all of it, or no node if that is nothing.
    Rest,

    /// `target` gets `code`, evaluated or left for later.
    Evaluate,
    Delay,
    /// The conditions from number `head` on search, and bind registers from `target` on. See conditions.hpp.
    Solve,
    Replay,
    Succeed,
  };

  Op op = Op::Succeed;
  /// Of a Share: as much as possible is tried first.
  bool is_greedy = false;
  Register subject = kNoRegister;
  Register target = kNoRegister;
  Register other = kNoRegister;
  std::uint32_t head = 0;
  std::uint32_t times = 1;
  std::uint32_t reserved = 0;
  const Code* code = nullptr;
  Probe probe;
  std::vector<Take> taken;
};

/// A rule with canonical patterns.
struct CanonicalRule : Rule {
  const Rule* written = nullptr;
};

/// The plan for a rule that starts with an AC symbol finds the sum in register 0, and its anchor, if any, in 1.
struct Plan {
  std::vector<Instruction> instructions;
  const Code* right = nullptr;
  const CanonicalRule* rule = nullptr;
  /// Where the value of each variable is.
  std::vector<Register> variables;
  std::uint32_t registers = 0;

  /// The rest is for a rule that starts with an AC symbol. This gets the summands that the left side leaves over.
  Register extension = kNoRegister;
  /// The summands of the right side, apart from the registers that only carry summands over from the left: the
  /// extension, and variables of the left side's own sum that the right side has just once, as a summand.
  std::vector<const Code*> summands;
  std::vector<Register> carried;
  /// What a sum must have for the rule to be worth trying: heads, and a multiplicity.
  std::uint32_t needs_heads = 0;
  std::uint32_t needs_times = 1;
};

}  // namespace valley::ac
