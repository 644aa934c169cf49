#include "lang/syntax/encoding.hpp"

#include <algorithm>
#include <optional>
#include <string_view>

#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

constexpr char32_t kByteOrderMark = 0xFEFF;
constexpr char32_t kReplacement = 0xFFFD;

/// UTF-16 or UTF-32.
struct WideEncoding {
  std::size_t width;
  bool big_endian;

  char32_t unit(std::string_view bytes, std::size_t offset) const {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      value = (value << 8U) | static_cast<unsigned char>(bytes[offset + (big_endian ? i : width - 1 - i)]);
    }
    return value;
  }
};

std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    if (bytes.size() < encoding.width) continue;
    const char32_t first = encoding.unit(bytes, 0);
    if (first == kByteOrderMark || (first > 0 && first < 0x100)) return encoding;
  }
  return std::nullopt;
}

std::string from_wide(std::string_view bytes, WideEncoding encoding) {
  std::string text;
  for (std::size_t offset = 0; offset + encoding.width <= bytes.size(); offset += encoding.width) {
    char32_t c = encoding.unit(bytes, offset);
    if (encoding.width == 2 && c >= 0xD800 && c < 0xDC00 && offset + 4 <= bytes.size()) {
      const char32_t low = encoding.unit(bytes, offset + 2);
      if (low >= 0xDC00 && low < 0xE000) {
        c = 0x10000 + ((c - 0xD800) << 10U) + (low - 0xDC00);
        offset += 2;
      }
    }
    append_utf8(text, is_scalar_value(c) ? c : kReplacement);
  }
  return text;
}

char32_t from_code_page(char byte) {
  constexpr std::u32string_view kBeyondLatin1 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  const auto code = static_cast<unsigned char>(byte);
  return code >= 0x80 && code < 0xA0 ? kBeyondLatin1[code - 0x80] : code;
}

std::string from_utf8_or_code_page(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const CodePoint next = first_code_point(bytes);
    append_utf8(text, next.length > 0 ? next.value : from_code_page(bytes[0]));
    bytes.remove_prefix(std::max<std::size_t>(next.length, 1));
  }
  return text;
}

bool is_ascii(std::string_view bytes) {
  unsigned char all = 0;
  for (const char byte : bytes) all |= static_cast<unsigned char>(byte);
  return all < 0x80;
}

void unify_line_breaks(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

bool has_code_page(std::string_view bytes) {
  if (is_ascii(bytes) || wide_encoding_of(bytes)) return false;
  for (CodePoint next; (next = first_code_point(bytes)).length > 0;) bytes.remove_prefix(next.length);
  return !bytes.empty();
}

std::string decode(std::string bytes) {
  if (const auto encoding = wide_encoding_of(bytes)) {
    bytes = from_wide(bytes, *encoding);
  } else if (!is_ascii(bytes)) {
    bytes = from_utf8_or_code_page(bytes);
  }
  if (const CodePoint first = first_code_point(bytes); first.value == kByteOrderMark) bytes.erase(0, first.length);
  // DOS tools end a file with Ctrl-Z.
  if (bytes.ends_with('\x1A')) bytes.pop_back();
  unify_line_breaks(bytes);
  return bytes;
}

}  // namespace valley
