#include "lang/syntax/sources.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <utility>

#include "lang/syntax/encoding.hpp"
#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

/// Equal to `file_too_large`, with a message that gives the limit.
std::error_code too_large() {
  struct Category final : std::error_category {
    const char* name() const noexcept override { return "valley"; }
    std::string message(int /*code*/) const override { return fmt::format("the limit is {} GiB", kLargestFile >> 30U); }
    std::error_condition default_error_condition(int /*code*/) const noexcept override {
      return std::errc::file_too_large;
    }
  };
  static const Category kCategory;
  return {1, kCategory};
}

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
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (file) return read_stream(file.get(), error);
  error.assign(errno, std::generic_category());
  return {};
}

std::string read_stream(std::FILE* stream, std::error_code& error, std::size_t most) {
  // The size is only a hint: a pipe has none.
  struct stat status {};
  const bool has_size = fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode);
  const std::size_t expected = has_size ? static_cast<std::size_t>(status.st_size) : 0;
  error = expected > most ? too_large() : std::error_code();
  std::string bytes;
  if (!error) bytes.reserve(expected);
  std::array<char, std::size_t{1} << 16U> piece;
  while (!error && std::feof(stream) == 0) {
    const std::size_t count = std::fread(piece.data(), 1, piece.size(), stream);
    if (std::ferror(stream) != 0) error.assign(errno, std::generic_category());
    if (bytes.size() + count > most) error = too_large();
    if (!error) bytes.append(piece.data(), count);
  }
  if (error) return {};
  return bytes;
}

}  // namespace valley
