// How a value is laid out: what compiled code and the machine agree on.
//
// A value is one word. Its low three bits say what it is, and only the tag Reference may need work:
//
//   Integer    a 61-bit number
//   Constant   a symbol and a count: a constructor without arguments, a character, or s(s(...(0))) as one word
//   Data       points to a constructor or closure with its arguments
//   Big        points to an integer's limbs
//   Stuck      points to a call that no rule rewrites, or to an unknown
//   Reference  points to a node that can change: a thunk, a logic variable, or what one of them became
//
// A node is a header and at least one more word, so that there is always room for a result or a new address.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "lang/term/signature.hpp"

namespace valley {

using Word = std::uint64_t;

/// A symbol's index, or beyond those a function that the compiler made.
using FunctionId = std::uint32_t;

enum class Tag : std::uint8_t { Reference = 0, Integer = 1, Data = 2, Constant = 3, Big = 4, Stuck = 6 };

constexpr Tag tag_of(Word value) { return static_cast<Tag>(value & 7U); }
constexpr bool is_immediate(Word value) { return (value & 1U) != 0; }
constexpr bool is_reference(Word value) { return tag_of(value) == Tag::Reference; }

inline constexpr std::int64_t kLargestSmall = (std::int64_t{1} << 60U) - 1;
constexpr bool fits_small(std::int64_t number) { return number >= -kLargestSmall - 1 && number <= kLargestSmall; }
constexpr bool is_small(Word value) { return tag_of(value) == Tag::Integer; }
constexpr Word small(std::int64_t number) { return static_cast<Word>(number) << 3U | 1U; }
constexpr std::int64_t small_value(Word value) { return static_cast<std::int64_t>(value) >> 3U; }

inline constexpr unsigned kIdBits = 22;
inline constexpr Word kIdMask = (Word{1} << kIdBits) - 1;
/// What a successor adds to a constant.
inline constexpr Word kOne = Word{1} << (3 + kIdBits);
inline constexpr Word kLargestCount = ~Word{0} / kOne;

constexpr Word constant(SymbolId symbol, Word count = 0) { return count * kOne | Word{index_of(symbol)} << 3U | 3U; }
constexpr SymbolId constant_symbol(Word value) { return SymbolId{static_cast<std::uint32_t>(value >> 3U & kIdMask)}; }
constexpr Word constant_count(Word value) { return value / kOne; }
/// Whether the value is a number in unary notation whose successor fits a word too.
constexpr bool can_count_on(Word value) { return is_immediate(value) && value + kOne > value; }

/// Whether both are such numbers, and their sum fits a word too.
constexpr bool can_add_counts(Word left, Word right) {
  return is_immediate(left & right) && left + constant_count(right) * kOne >= left;
}

inline constexpr Word kFalse = constant(builtin::kFalse);
inline constexpr Word kTrue = constant(builtin::kTrue);
inline constexpr Word kNil = constant(builtin::kNil);
constexpr Word boolean(bool truth) { return truth ? kTrue : kFalse; }

enum class Kind : std::uint8_t {
  // Behind a Reference.
  Thunk,        ///< A function and its arguments.
  Indirection,  ///< A thunk or variable that has its value for good.
  Bound,        ///< One that has it until the search backtracks. It keeps its other words for then.
  Busy,         ///< A thunk under evaluation. It has let go of its arguments.
  Frozen,       ///< A stack frame whose work was put off.
  Variable,     ///< The constraints that watch it, and its serial number.
  Waiting,      ///< Two variables and a call that cannot go on before one of them is bound.
  // Behind the other tags.
  Constructor,
  Successor,  ///< A constructor that the collector may fold into a Constant.
  Closure,
  Call,
  Unknown,
  Big,
  Record,  ///< The machine's own lists and constraints.
  Moved,   ///< Only during a collection.
};

/// A header holds, from the low bits up: kind, id, number of fields, stamp. The stamp of a thunk or variable is
/// its age, and that of a Bound node the choices it depends on. That of a constructor, if it has one, says that it is
/// ground data: for good with the bit kGround, and else for as long as those choices stand.
inline constexpr unsigned kSizeShift = 4 + kIdBits;
inline constexpr unsigned kStampShift = kSizeShift + 12;
inline constexpr std::size_t kMostFields = 4095;
inline constexpr Word kLargestStamp = ~Word{0} >> kStampShift;
inline constexpr Word kStampMask = kLargestStamp << kStampShift;
inline constexpr Word kGround = Word{1} << 63U;

constexpr Word header(Kind kind, std::uint32_t id, std::size_t fields) {
  return static_cast<Word>(kind) | Word{id} << 4U | Word{fields} << kSizeShift;
}
constexpr Kind kind_of(Word head) { return static_cast<Kind>(head & 15U); }
constexpr std::uint32_t id_of(Word head) { return static_cast<std::uint32_t>(head >> 4U & kIdMask); }
constexpr std::size_t fields_of(Word head) { return head >> kSizeShift & kMostFields; }
constexpr Word stamp_of(Word head) { return head >> kStampShift; }

/// A Big node has its sign as its id, and counts its limbs in all the bits above.
constexpr std::size_t limbs_of(Word head) { return head >> kSizeShift; }
constexpr std::size_t words_for(std::size_t fields) { return 1 + std::max<std::size_t>(fields, 1); }

/// The id of an unknown that is not even known to equal itself.
inline constexpr std::uint32_t kOpaque = kIdMask;

inline Word* node_of(Word value) { return reinterpret_cast<Word*>(value & ~Word{7}); }
inline Word tagged(const Word* node, Tag tag) { return reinterpret_cast<Word>(node) | static_cast<Word>(tag); }
inline Kind kind_at(Word value) { return kind_of(*node_of(value)); }

}  // namespace valley
