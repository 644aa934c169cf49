// The text of every file that a program was read from.
//
// Files are decoded once, on their way in, so that every reader sees UTF-8 with `\n` at the ends of lines, however
// the file was saved. A Span is a pair of offsets into that text, and becomes a line and a column only when shown.
#pragma once

#include <cstdint>
#include <cstdio>
#include <deque>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "lang/syntax/span.hpp"

namespace valley {

/// Both count from 1. The column counts characters.
struct Location {
  std::uint32_t line = 1;
  std::uint32_t column = 1;
};

class Sources {
 public:
  /// Decodes `bytes`, and gives the file's number. Views of earlier files stay valid, also after a move.
  std::uint32_t add(std::string name, std::string bytes);

  std::size_t size() const { return files_.size(); }
  const std::string& name(std::uint32_t file) const { return files_[file].name; }
  std::string_view text(std::uint32_t file) const { return files_[file].text; }
  std::string_view text(Span span) const { return text(span.file).substr(span.begin, span.end - span.begin); }

  /// Where the span begins.
  Location locate(Span span) const;
  /// `file:line:column`.
  std::string describe(Span span) const;
  /// The line in which the span begins, without its line break.
  Span line_of(Span span) const;

 private:
  struct File {
    std::string name;
    std::string text;
    std::vector<std::uint32_t> line_starts;
  };

  std::deque<File> files_;
};

/// Decoding can double a file's size, and offsets have 32 bits.
inline constexpr std::size_t kLargestFile = std::size_t{1} << 30U;

/// The bytes of a file. Sets `error` when it cannot be read, or has more than kLargestFile of them.
std::string read_file(const std::string& path, std::error_code& error);
/// The same for the rest of an open file, which may be a pipe that never ends.
std::string read_stream(std::FILE* stream, std::error_code& error, std::size_t most = kLargestFile);

}  // namespace valley
