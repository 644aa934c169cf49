// The intermediate representation: one function as a list of instructions over numbered registers.
//
// Jumps go forward only, so every loop is a call. Any register may hold an unevaluated value: an instruction that
// looks at an operand evaluates it first, and leaves the result in the same register.
#pragma once

#include <cstdint>
#include <vector>

#include "interp/compile/mode.hpp"
#include "interp/compile/word.hpp"

namespace valley {

/// A constant is itself, and a register is its number with the tag Reference, which no constant has.
using Operand = Word;

constexpr bool is_register(Operand operand) { return is_reference(operand); }
constexpr Operand register_operand(std::size_t number) { return Word{number} << 3U; }
constexpr std::uint32_t number_of(Operand operand) { return static_cast<std::uint32_t>(operand >> 3U); }

using Label = std::uint32_t;
inline constexpr Label kNoLabel = ~Label{0};

/// The built-in operations on two values. All but the last two are in the order of their symbols.
enum class Primitive : std::uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,
  Modulo,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  /// Whether the normal forms are the same. It is stuck if they differ in a way that unknowns could change.
  Same,
  /// Makes them the same and gives true, or fails.
  Unify,
};

constexpr bool is_arithmetic(Primitive primitive) { return primitive <= Primitive::Modulo; }
constexpr bool orders(Primitive primitive) {
  return primitive >= Primitive::Less && primitive <= Primitive::GreaterEqual;
}
constexpr SymbolId symbol_of(Primitive primitive) {
  if (primitive >= Primitive::Same) return builtin::kEqual;
  return SymbolId{index_of(builtin::kAdd) + static_cast<std::uint32_t>(primitive)};
}

/// How far an operation goes when its result is not at hand.
enum class Urgency : std::uint8_t {
  Now,
  /// It gives a thunk instead of making a choice, binding a variable or running for long.
  Speculative,
  /// It gives a thunk instead of evaluating anything.
  IfCheap,
};

/// What one arm of a Case matches: a constant, or the nodes with some header.
struct Shape {
  /// The constant, or the symbol of the nodes as a constant.
  Word key = 0;
  /// Zero for a constant.
  Word head = 0;
};

struct Instruction {
  enum class Op : std::uint8_t {
    Mark,  ///< Where labels[0] leads.
    Jump,
    Move,

    Construct,    ///< A node with the header `detail`. Its kind says which: data, a thunk, a stuck or waiting call.
    Global,       ///< The thunk of the constant function `detail`, which lasts for the statement.
    Instantiate,  ///< `term` as a graph, with the operands for its variables.
    Fresh,        ///< A new logic variable.
    Unpack,       ///< The arguments of a node with the header `detail`.

    Call,   ///< Of the function `detail`. Without a result it is a tail call.
    Apply,  ///< Of the closure in the first operand. Likewise.
    Return,
    Force,
    Normalise,  ///< Evaluates all of the operand, and tells whether it is free of unknowns.

    Arithmetic,
    /// Gives its two operands, less as much as can be taken from both if they are unary numbers of one word.
    Cancel,
    /// May jump straight to labels[0] for true or labels[1] for false. Else it sets its result and goes on.
    Compare,
    /// Has a label for each shape, then one for any other value, then one for a value that waits. With a second
    /// operand it may give up on a slow subject: it sets that register, and goes where any other value does.
    Case,
    /// Sets the register in the first operand if the second is not sure to stay what it is.
    Doubt,

    Choose,  ///< Goes on, and after backtracking jumps to each label in turn.
    /// A Choose that happens at most once, which the register in the first operand records, and only if a test of
    /// the other operands could have effects. `detail` is an Offering.
    Offer,
    Retreat,  ///< Backtracks if the Offer was made, and else jumps.
    Commit,   ///< Withdraws the Offer if nothing was chosen since. Unless `detail` is set, only when evaluating.
    /// Starts a search of its own about the operands. It jumps to labels[0] if that never gets to Leave, and to
    /// labels[1] if it cannot be decided yet.
    Guard,
    Leave,
    Escape,  ///< Gives up the guard, because one of its tests waits.
    Fail,
  };

  Op op = Op::Mark;
  std::vector<Operand> results;
  std::vector<Operand> operands;
  std::vector<Label> labels;
  Word detail = 0;
  Mode mode = Mode::Evaluate;
  Primitive primitive = Primitive::Add;
  Urgency urgency = Urgency::Now;
  std::vector<Shape> shapes;
  /// Of a Case: a value that waits is assumed to have each shape in turn, under a constraint.
  bool assumes = false;
  /// Of a Case: if not, a variable goes where a value that waits does.
  bool narrows = true;
  /// Of a Construct: the thunk is a sum of unary numbers. If both are one word, so is the result.
  bool adds = false;
  /// Of an Offer or a Leave: what is yet to be tried has no other result.
  bool commits = false;
  Term term;

  bool races() const { return op == Op::Case && operands.size() == 2; }
  bool falls_through() const {
    const bool tail_call = (op == Op::Call || op == Op::Apply) && results.empty();
    return !tail_call && op != Op::Jump && op != Op::Return && op != Op::Case && op != Op::Retreat && op != Op::Fail &&
           op != Op::Escape;
  }
};

/// When an Offer is due.
enum class Offering : std::uint8_t { Always, UnlessEvaluated, UnlessImmediate, WhenSolving };

/// An Offer is not due if each operand that it watches has one of these bits. With none, the operands do not matter.
constexpr Word sufficient_bits(Offering when) {
  return when == Offering::UnlessEvaluated ? 7 : when == Offering::UnlessImmediate ? 1 : 0;
}

/// The parameters are the first registers.
struct Procedure {
  std::uint32_t arity = 0;
  std::uint32_t registers = 0;
  std::uint32_t labels = 0;
  std::vector<Instruction> instructions;
};

}  // namespace valley
