// From the lines of a console to entries: a command, or as many lines of Valley as belong together.
#pragma once

#include <deque>
#include <optional>
#include <string>

#include "interp/cli/console.hpp"

namespace valley::cli {

struct Entry {
  std::string text;
  bool is_command = false;
};

class EntryReader {
 public:
  explicit EntryReader(Console& console) : console_(console) {}

  /// Never blank. Nothing at the end of the input. What Ctrl-C cancels at a prompt is dropped.
  std::optional<Entry> next();
  /// Forgets what was pasted and is still to come.
  void discard();

 private:
  std::optional<Entry> read_entry();
  std::optional<std::string> read_piece(Console::Prompt prompt);
  std::string read_block();
  std::string read_rest_of(std::string entry);

  Console& console_;
  /// A paste is cut at its commands. The lines between those stay together, so its rules may come in any order.
  std::deque<std::string> pieces_;
};

}  // namespace valley::cli
