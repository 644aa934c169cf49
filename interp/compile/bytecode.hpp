// The bytecode: register instructions, threaded by the addresses of their handlers.
//
// The stack grows upwards. A frame is a function's slots, and while it waits for a call it ends in the address of
// a Site, which tells the size of the frame, its live slots and where to go on. The callee's frame starts right
// after, with the arguments in its first slots.
//
// An instruction holds what its common case needs. For the rest it points to an Operation.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "interp/compile/ir.hpp"

namespace valley {

// In the layouts, d is the slot of a result and r that of a subject, both in bytes. a and b are such slots or
// constants, h is a header, f is the entry of a function and o is an Operation.
// clang-format off
#define VALLEY_OPCODES(X)                                                                                 \
  X(Jump)            /* target */                                                                         \
  X(Move)            /* d a */                                                                            \
  X(Successor)       /* d h a */                                                                          \
  X(Construct1)      /* d h a */                                                                          \
  X(Construct2)      /* d h a a */                                                                        \
  X(Construct)       /* d h tag a... */                                                                   \
  X(Suspend1)        /* d h a */                                                                          \
  X(Suspend2)        /* d h a a */                                                                        \
  X(Suspend3)        /* d h a a a */                                                                      \
  X(Suspend)         /* d h a... */                                                                       \
  X(Global)          /* d function */                                                                     \
  X(Unpack)          /* r count d... */                                                                   \
  X(Call1)           /* o f a */                                                                          \
  X(Call2)           /* o f a a */                                                                        \
  X(Call3)           /* o f a a a */                                                                      \
  X(Call)            /* o f count a... */                                                                 \
  X(TailCall1)       /* f a */                                                                            \
  X(TailCall2)       /* f a a */                                                                          \
  X(TailCall3)       /* f a a a */                                                                        \
  X(TailCall4)       /* f a a a a */                                                                      \
  X(TailCall)        /* f count a... */                                                                   \
  X(Apply)           /* r o is_tail count a... */                                                         \
  X(Return)          /* a mode */                                                                         \
  X(ReturnSuccessor) /* h a */                                                                            \
  X(ReturnPair)      /* h a a */                                                                          \
  X(Force)           /* r o */                                                                            \
  X(Add)             /* a b o d, as are the next four */                                                  \
  X(Subtract)                                                                                             \
  X(Multiply)                                                                                             \
  X(Divide)                                                                                               \
  X(Modulo)                                                                                               \
  X(IfEqual)         /* a b o yes no */                                                                   \
  X(IfLess)          /* a b o yes no */                                                                   \
  X(CaseConstant)    /* r o other key target key target */                                                \
  X(CaseCount)       /* r o other zero d: goes on with the predecessor */                                 \
  X(CaseNode1)       /* r o other key target h d: goes on with the node's argument */                     \
  X(CaseNode2)       /* r o other key target h d d */                                                     \
  X(CaseTable)       /* r o other first count target...: by symbol */                                     \
  X(CaseSearch)      /* r o other count key... target... */                                               \
  X(Doubt)           /* d a */                                                                            \
  X(Offer)           /* r o mask count a...: is due if some a has none of the bits of mask */             \
  X(Retreat)         /* r target */                                                                       \
  X(Commit)          /* r always */                                                                       \
  X(Fail)                                                                                                 \
  X(Perform)         /* o: an instruction that has no common case */                                      \
  X(Update)          /* The machine's own: a thunk has its value. */                                      \
  X(UpdateInSearch)                                                                                       \
  X(Routine)         /* The machine's own: function mode */
// clang-format on

enum class Opcode : std::uint8_t {
#define VALLEY_NAME(name) name,
  VALLEY_OPCODES(VALLEY_NAME)
#undef VALLEY_NAME
};

/// The address of each opcode's handler.
using Handlers = const void* const*;

/// Where a function's code for one mode is found.
using Entry = std::uint32_t;
constexpr Entry entry_of(FunctionId function, Mode mode) { return function << 2U | static_cast<Entry>(mode); }
constexpr FunctionId function_of(Entry entry) { return entry >> 2U; }
constexpr Mode mode_of(Entry entry) { return static_cast<Mode>(entry & 3U); }

/// A point at which a frame waits for a value.
struct Site {
  const Word* resume = nullptr;
  /// In words, with the address of this site as the last.
  std::uint32_t size = 1;
  /// The slot that receives the value.
  std::uint32_t result = 0;
  Mode mode = Mode::Evaluate;
  std::span<const std::uint32_t> live;
  /// In a race: the site that receives `true` when the frame gives up waiting.
  const Site* postponed = nullptr;
};

struct Operation {
  /// These receive the value of the first operand, or of the second, and start the instruction again.
  std::array<Site, 2> again;
  /// Receives the result and goes on.
  Site done;
  /// Starts the instruction again, and receives nothing.
  Site retry;
  Site postponed;

  /// Its registers are replaced by their slots.
  Instruction instruction;
  /// The code at each of its labels.
  std::vector<const Word*> targets;
  std::vector<std::uint32_t> live_before;
  std::vector<std::uint32_t> live_after;
};

struct Bytecode {
  std::vector<Word> code;
  std::deque<Operation> operations;
};

/// Fills `bytecode`, which then points into itself.
void assemble(Procedure procedure, Handlers handlers, Bytecode& bytecode);

}  // namespace valley
