// Errors and warnings about a place in the source.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "lang/syntax/sources.hpp"
#include "lang/syntax/span.hpp"

namespace valley {

enum class Severity : std::uint8_t { Error, Warning };

struct Diagnostic {
  Severity severity = Severity::Error;
  Span span;
  /// One line, with the user's names in backquotes.
  std::string message;
  /// Reasons and mends, a line each.
  std::vector<std::string> notes;
};

bool has_errors(std::span<const Diagnostic> diagnostics);

/// `file:line:column: error: message`, then the source line, a caret and the notes, all indented. Each line ends in
/// a line break. A long source line is cut to the part around the fault.
std::string render(const Diagnostic& diagnostic, const Sources& sources);

}  // namespace valley
