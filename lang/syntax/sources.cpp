#include "lang/syntax/sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <utility>

#include "lang/syntax/encoding.hpp"
#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

/// Decoding can double a file's size, and offsets have 32 bits.
constexpr std::size_t kLargestFile = std::size_t{1} << 30U;
constexpr std::size_t kFirstPiece = std::size_t{1} << 14U;

}  // namespace

std::uint32_t Sources::add(std::string name, std::string bytes) {
  File& file = files_.emplace_back(File{std::move(name), decode(std::move(bytes)), {0}});
  for (auto end = file.text.find('\n'); end != std::string::npos; end = file.text.find('\n', end + 1)) {
    file.line_starts.push_back(static_cast<std::uint32_t>(end + 1));
  }
  return static_cast<std::uint32_t>(files_.size() - 1);
}

Location Sources::locate(Span span) const {
  const std::vector<std::uint32_t>& starts = files_[span.file].line_starts;
  const auto next = std::ranges::upper_bound(starts, span.begin);
  const std::size_t before = count_code_points(text(Span{span.file, next[-1], span.begin}));
  return {static_cast<std::uint32_t>(next - starts.begin()), static_cast<std::uint32_t>(before + 1)};
}

std::string Sources::describe(Span span) const {
  const Location location = locate(span);
  return fmt::format("{}:{}:{}", name(span.file), location.line, location.column);
}

Span Sources::line_of(Span span) const {
  const File& file = files_[span.file];
  const auto next = std::ranges::upper_bound(file.line_starts, span.begin);
  return {span.file, next[-1],
          next == file.line_starts.end() ? static_cast<std::uint32_t>(file.text.size()) : *next - 1};
}

std::string read_file(const std::string& path, std::error_code& error) {
  error.clear();
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  std::string bytes;
  // The size is only a hint: a pipe has none.
  std::error_code no_size;
  const std::uintmax_t expected = std::filesystem::file_size(path, no_size);
  std::size_t piece = no_size ? kFirstPiece : expected + 1;
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    const std::size_t size = bytes.size();
    if (size + piece > kLargestFile) {
      error = std::make_error_code(std::errc::file_too_large);
      return {};
    }
    bytes.resize(size + piece);
    bytes.resize(size + std::fread(&bytes[size], 1, piece, file.get()));
    piece = bytes.size();
  }
  if (!file || std::ferror(file.get()) != 0) error.assign(errno, std::generic_category());
  return bytes;
}

}  // namespace valley
