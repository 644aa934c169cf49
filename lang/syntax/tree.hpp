// The syntax tree.
//
// One kind of node serves terms, types and items: a form, and parts whose meaning the form gives. Nodes live in an
// arena, so that a tree of any depth is freed at once.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <memory_resource>
#include <span>
#include <string_view>
#include <type_traits>

#include "lang/syntax/span.hpp"

namespace valley {

enum class Form : std::uint8_t {
  // Leaves, which have text.
  Name,
  Operator,
  /// `nat.double` or `nat.+`.
  Qualified,
  Wildcard,
  Numeral,
  Character,
  String,

  // Terms. Types use Name, Call, Tuple and List too.
  Call,      ///< function, arguments...; also for `a + b`
  Negation,  ///< operand
  Tuple,     ///< items...; a type whose last item is a Result is that of a function
  List,      ///< items...
  If,        ///< condition, then, else
  Let,       ///< pattern, value, body
  Lambda,    ///< patterns..., body
  Result,    ///< type

  // Conditions and goals, besides Boolean terms.
  Join,   ///< left, right
  Match,  ///< pattern, term
  Otherwise,

  // Items, and their parts.
  Rule,      ///< left, right, conditions...
  Equation,  ///< left, right, conditions...
  Data,      ///< head, constructors...
  Sort,      ///< heads...
  Op,        ///< Group of names, type, Options...
  Infix,     ///< Name of the keyword, Numeral, operators...
  Import,    ///< Names and Strings
  Private,   ///< names...
  Eval,      ///< term, Options...
  Assert,    ///< claim, Options...
  Solve,     ///< goals..., Options...
  Prove,     ///< claim, conditions..., Options...
  Complete,  ///< Options...
  Check,     ///< Options...
  Option,    ///< Name, Group that spans the value
  Group,
};

struct Syntax {
  Form form = Form::Group;
  Span span;
  std::string_view text;
  std::span<Syntax* const> parts;

  const Syntax& operator[](std::size_t position) const { return *parts[position]; }
  bool is_name() const { return form == Form::Name || form == Form::Operator || form == Form::Qualified; }
  /// The `f` and the `a, b` of `f(a, b)`. Anything but a call is its own head, and has no arguments.
  const Syntax& head() const { return form == Form::Call ? *parts[0] : *this; }
  std::span<Syntax* const> arguments() const { return parts.subspan(form == Form::Call ? 1 : parts.size()); }
};

/// Memory for objects that need no destructor.
class Arena {
 public:
  template <typename T>
  T* make(const T& value) {
    return copy(std::span(&value, 1)).data();
  }

  template <typename T>
  std::span<T> copy(std::span<const T> values) {
    static_assert(std::is_trivially_destructible_v<T>);
    if (values.empty()) return {};
    T* first = std::pmr::polymorphic_allocator<T>(&memory_).allocate(values.size());
    std::uninitialized_copy(values.begin(), values.end(), first);
    return {first, values.size()};
  }

  std::string_view keep(std::string_view text) { return {copy<char>(text).data(), text.size()}; }

 private:
  std::pmr::monotonic_buffer_resource memory_;
};

}  // namespace valley
