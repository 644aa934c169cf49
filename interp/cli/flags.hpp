// The command line, read into what it asks for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "interp/api/valley.hpp"
#include "interp/cli/help.hpp"
#include "interp/cli/preferences.hpp"

namespace valley::cli {

enum class OutputFormat : std::uint8_t { Text, Json, Competition };

struct Invocation {
  Command command = Command::Run;
  /// `-` is standard input.
  std::optional<std::string> file;
  /// From `-e` or the command, to run instead of the file's own.
  std::vector<std::string> statements;
  bool interactive = false;
  OutputFormat output = OutputFormat::Text;
  std::optional<std::string> save;
  /// What to write: set for `convert`, and with `save`.
  std::optional<api::Format> format;
  Preferences preferences;
  /// What to print instead of running anything: the help, or the version.
  std::optional<std::string> reply;
};

/// Throws std::invalid_argument, with a message for the user.
Invocation parse_flags(std::vector<std::string> words);
/// It can tell even where `parse_flags` throws.
bool asks_for_json(const std::vector<std::string>& words);

}  // namespace valley::cli
