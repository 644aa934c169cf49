// UTF-8, and the classes of characters that Valley's text is made of.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace valley {

struct CodePoint {
  char32_t value = 0;
  /// In bytes. Zero where the text is empty or is not UTF-8.
  std::size_t length = 0;
};

CodePoint first_code_point(std::string_view text);
void append_utf8(std::string& text, char32_t code_point);
std::size_t count_code_points(std::string_view text);
constexpr bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }
constexpr bool is_scalar_value(char32_t c) { return c < 0xD800 || (c > 0xDFFF && c <= 0x10FFFF); }

/// Space within a line: also no-break spaces, and the invisible ones that pasted text brings along.
bool is_blank(char32_t c);
bool is_name_start(char32_t c);
bool is_name_part(char32_t c);
/// What operators are made of.
bool is_symbol(char32_t c);
/// A typographic quotation mark, as word processors put for `'` and `"`.
bool is_curly_quote(char32_t c);
bool is_control(char32_t c);

}  // namespace valley
