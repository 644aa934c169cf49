// The bytecode: register instructions, threaded by the addresses of their handlers.
#pragma once

#include <cstdint>
#include <vector>

#include "interp/compile/layout.hpp"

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
  X(SuspendSum)      /* d h a a */                                                                        \
  X(Cancel)          /* d d a a */                                                                        \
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

/// The code and its Operations point into the vector's storage.
std::vector<Word> assemble(Layout layout, Handlers handlers);

}  // namespace valley
