// The command line, read into what it asks for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "interp/api/valley.hpp"

namespace valley::cli {

struct Invocation {
  /// `-` is standard input.
  std::optional<std::string> file;
  /// From `-e`, to run instead of the file's own.
  std::vector<std::string> statements;
  bool interactive = false;
  api::Settings settings;
  /// What to print instead of running anything: the help, or the version.
  std::optional<std::string> reply;
};

/// Throws std::invalid_argument, with a message for the user.
Invocation parse_flags(std::vector<std::string> words);

}  // namespace valley::cli
