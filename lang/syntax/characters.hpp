// What the PEGTL grammars over text share.
#pragma once

#include <string_view>
#include <tao/pegtl/memory_input.hpp>
#include <tao/pegtl/type_list.hpp>

#include "lang/syntax/unicode.hpp"

namespace valley {

/// It counts no lines: Sources does that, for the few places that are ever shown.
using TextInput = tao::pegtl::memory_input<tao::pegtl::tracking_mode::lazy, tao::pegtl::eol::lf, const char*>;

/// Matches one character of a class from unicode.hpp.
template <bool (*InClass)(char32_t)>
struct CharacterOf {
  using rule_t = CharacterOf;
  using subs_t = tao::pegtl::empty_list;

  static bool match(TextInput& input) {
    if (input.empty()) return false;
    const CodePoint next = input.peek_uint8() < 0x80 ? CodePoint{input.peek_uint8(), 1}
                                                     : first_code_point({input.current(), input.size()});
    if (next.length == 0 || !InClass(next.value)) return false;
    input.bump_in_this_line(next.length);
    return true;
  }
};

}  // namespace valley
