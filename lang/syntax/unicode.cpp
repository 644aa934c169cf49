#include "lang/syntax/unicode.hpp"

#include <algorithm>
#include <array>
#include <clocale>
#include <cwctype>

namespace valley {
namespace {

constexpr bool within(char32_t c, char32_t first, char32_t last) { return c >= first && c <= last; }

/// The C library's tables, whatever locale the user has chosen. Null on a system without them.
locale_t unicode_locale() {
  static const locale_t kLocale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return kLocale;
}

bool is_letter(char32_t c) {
  if (unicode_locale() != nullptr) return iswalpha_l(c, unicode_locale()) != 0;
  return c >= 0xC0 && c != U'×' && c != U'÷' && !within(c, 0x2000, 0x2BFF) && !within(c, 0x1F000, 0x1FFFF);
}

/// Accents, subscripts and primes belong to the name before them.
bool is_mark(char32_t c) {
  if (within(c, 0x300, 0x36F) || within(c, U'₀', U'₉') || within(c, U'′', U'‴')) return true;
  return unicode_locale() != nullptr && iswctype_l(c, wctype_l("combining", unicode_locale()), unicode_locale()) != 0;
}

}  // namespace

CodePoint first_code_point(std::string_view text) {
  if (text.empty()) return {};
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xC0 || lead >= 0xF8) return {};
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length) return {};
  char32_t value = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!is_continuation_byte(byte)) return {};
    value = (value << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
  return value >= kLeast[length] && is_scalar_value(value) ? CodePoint{value, length} : CodePoint{};
}

void append_utf8(std::string& text, char32_t code_point) {
  constexpr std::array<unsigned, 4> kLead{0, 0xC0, 0xE0, 0xF0};
  unsigned following = code_point < 0x80 ? 0 : code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
  text += static_cast<char>(kLead[following] | (code_point >> (6 * following)));
  while (following-- > 0) text += static_cast<char>(0x80U | ((code_point >> (6 * following)) & 0x3FU));
}

std::size_t count_code_points(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation_byte));
}

bool is_blank(char32_t c) {
  if (c < 0x80) return c == ' ' || c == '\t' || c == '\f' || c == '\v';
  return c == 0xA0 || within(c, 0x2000, 0x200F) || c == 0x202F || c == 0x205F || c == 0x2060 || c == 0x3000 ||
         c == 0xFEFF;
}

bool is_name_start(char32_t c) {
  if (c < 0x80) return within(c, 'a', 'z') || within(c, 'A', 'Z') || c == '_';
  return is_letter(c);
}

bool is_name_part(char32_t c) { return is_name_start(c) || (c < 0x80 ? within(c, '0', '9') || c == '\'' : is_mark(c)); }

bool is_symbol(char32_t c) {
  if (c < 0x80) return std::string_view("!$%&*+-./:<=>?@\\^|~").find(static_cast<char>(c)) != std::string_view::npos;
  return !is_letter(c) && !is_blank(c) && !is_control(c) && !is_curly_quote(c) && c != 0xFFFD;
}

bool is_curly_quote(char32_t c) { return within(c, U'‘', U'‟'); }

bool is_control(char32_t c) { return c < 0x20 || within(c, 0x7F, 0x9F) || within(c, 0x2028, 0x202E); }

}  // namespace valley
