// Taking typed text apart.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace valley::cli {

inline constexpr std::string_view kBlanks = " \t\r\n";

/// In UTF-8.
constexpr bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

inline std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

inline std::string_view indentation(std::string_view line) { return line.substr(0, line.find_first_not_of(" \t")); }

/// The first word, and the rest without the blanks around it.
inline std::pair<std::string_view, std::string_view> split_first_word(std::string_view text) {
  text = trimmed(text);
  const std::string_view word = text.substr(0, text.find_first_of(kBlanks));
  return {word, trimmed(text.substr(word.size()))};
}

inline std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= text.size(); start += parts.back().size() + 1) {
    parts.push_back(text.substr(start, text.find(separator, start) - start));
  }
  return parts;
}

/// A file name as typed at the prompt, where no shell has dealt with quotes and `~`.
inline std::string path_of(std::string_view typed) {
  if (typed.size() >= 2 && typed.front() == '"' && typed.back() == '"') typed = typed.substr(1, typed.size() - 2);
  const char* home = std::getenv("HOME");
  return typed.starts_with("~/") && home != nullptr ? home + std::string(typed.substr(1)) : std::string(typed);
}

}  // namespace valley::cli
