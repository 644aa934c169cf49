#include "lang/syntax/diagnostic.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

/// A line of more bytes than this is cut, to kContext bytes on each side of the caret.
constexpr std::uint32_t kLongLine = 160;
constexpr std::uint32_t kContext = 50;

Span part_to_show(Span fault, const Sources& sources) {
  const Span line = sources.line_of(fault);
  if (line.end - line.begin <= kLongLine) return line;
  const std::string_view text = sources.text(fault.file);
  Span part{fault.file, fault.begin - std::min(kContext, fault.begin - line.begin),
            std::min(line.end, fault.begin + kContext)};
  while (is_continuation_byte(text[part.begin])) --part.begin;
  while (part.end < line.end && is_continuation_byte(text[part.end])) ++part.end;
  return part;
}

/// One column for each character, and nothing that a terminal would obey.
std::string printable(std::string_view text) {
  std::string shown;
  for (CodePoint next; (next = first_code_point(text)).length > 0; text.remove_prefix(next.length)) {
    append_utf8(shown, is_blank(next.value) ? ' ' : is_control(next.value) ? U'\uFFFD' : next.value);
  }
  return shown;
}

std::string excerpt(Span fault, const Sources& sources) {
  const Span line = sources.line_of(fault);
  const Span part = part_to_show(fault, sources);
  const std::string_view opening = part.begin > line.begin ? "..." : "";
  const std::size_t before =
      opening.size() + count_code_points(sources.text(Span{fault.file, part.begin, fault.begin}));
  const std::size_t width =
      count_code_points(sources.text(Span{fault.file, fault.begin, std::clamp(fault.end, fault.begin, part.end)}));
  return fmt::format("  {}{}{}\n  {}^{}\n", opening, printable(sources.text(part)), part.end < line.end ? "..." : "",
                     std::string(before, ' '), std::string(std::max<std::size_t>(width, 1) - 1, '~'));
}

}  // namespace

bool has_errors(std::span<const Diagnostic> diagnostics) {
  return std::ranges::any_of(diagnostics, [](const Diagnostic& one) { return one.severity == Severity::Error; });
}

std::string render(const Diagnostic& diagnostic, const Sources& sources) {
  std::string text = fmt::format("{}: {}: {}\n{}", sources.describe(diagnostic.span),
                                 diagnostic.severity == Severity::Error ? "error" : "warning", diagnostic.message,
                                 excerpt(diagnostic.span, sources));
  for (const std::string& note : diagnostic.notes) text += fmt::format("  {}\n", note);
  return text;
}

}  // namespace valley
