// A Program as the text of a file that loads again.
//
// Names are changed where the format cannot spell them. What else it cannot say is an error if the rules would then
// mean something else, and a warning if only something beside them is lost: a sort, a direction, a statement.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "lang/formats/load.hpp"

namespace valley {

struct Written {
  /// Empty when there are errors.
  std::string text;
  std::vector<Diagnostic> diagnostics;
};

/// `comment` has the lines that say what the file is.
Written write(const Program& program, const Sources& sources, Format format, std::span<const std::string> comment = {});

}  // namespace valley
