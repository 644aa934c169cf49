#include "interp/cli/entries.hpp"

#include <cctype>
#include <utility>

#include "interp/api/valley.hpp"
#include "interp/cli/directives.hpp"
#include "interp/cli/text.hpp"

namespace valley::cli {
namespace {

/// A line that goes on with a list, as `: xs` does, is none.
bool is_command_line(std::string_view line) {
  line = trimmed(line);
  return line == ":{" || line == ":}" ||
         (line.size() > 1 && line[0] == ':' && std::isalpha(static_cast<unsigned char>(line[1])) != 0);
}

/// Within an entry, `:xs` or `:r)` goes on with a list.
bool is_unmistakable_command(std::string_view line) {
  return is_command_line(line) && indentation(line).empty() && directive_named(split_first_word(line).first) != nullptr;
}

std::deque<std::string> cut_at_commands(std::string_view pasted) {
  std::deque<std::string> pieces;
  bool follows_command = true;
  for (const std::string_view line : split(pasted, '\n')) {
    const bool is_command = is_command_line(line) && (follows_command || indentation(line).empty());
    if (std::exchange(follows_command, is_command) || is_command) {
      pieces.emplace_back(line);
    } else {
      (pieces.back() += '\n') += line;
    }
  }
  return pieces;
}

}  // namespace

std::optional<Entry> EntryReader::next() {
  for (;;) {
    try {
      std::optional<Entry> entry = read_entry();
      if (entry && trimmed(entry->text).empty()) continue;
      if (entry) console_.remember(entry->text);
      return entry;
    } catch (const Console::Cancelled&) {
      discard();
    }
  }
}

void EntryReader::discard() {
  pieces_.clear();
  console_.discard_typed();
}

std::optional<Entry> EntryReader::read_entry() {
  std::optional<std::string> piece = read_piece(Console::Prompt::First);
  if (!piece) return std::nullopt;
  const std::string_view text = trimmed(*piece);
  if (text == ":{") return Entry{read_block()};
  if (text.empty() || text.starts_with(':')) return Entry{std::string(text), true};
  piece->erase(piece->find_last_not_of(kBlanks) + 1);
  return Entry{pieces_.empty() ? read_rest_of(std::move(*piece)) : std::move(*piece)};
}

std::optional<std::string> EntryReader::read_piece(Console::Prompt prompt) {
  if (pieces_.empty()) {
    const std::optional<std::string> line = console_.read_line(prompt);
    if (!line) return std::nullopt;
    pieces_ = cut_at_commands(*line);
  }
  std::string piece = std::move(pieces_.front());
  pieces_.pop_front();
  return piece;
}

std::string EntryReader::read_block() {
  std::string block;
  for (auto piece = read_piece(Console::Prompt::More); piece && trimmed(*piece) != ":}";
       piece = read_piece(Console::Prompt::More)) {
    block += (block.empty() ? "" : "\n") + *piece;
  }
  return block;
}

/// An entry goes on while it is unfinished, up to an empty line or a command, and over indented lines that have come.
std::string EntryReader::read_rest_of(std::string entry) {
  const std::string margin(indentation(entry));
  const auto is_indented = [&](const std::optional<std::string>& line) {
    return line && indentation(*line).size() > margin.size() && !trimmed(*line).empty();
  };
  while (is_indented(console_.peek_line()) || api::is_unfinished(entry)) {
    const std::optional<std::string> line = read_piece(Console::Prompt::More);
    if (!line || trimmed(*line).empty()) break;
    if (is_unmistakable_command(*line)) {
      pieces_.push_front(*line);
      break;
    }
    entry += '\n' + (is_indented(line) ? *line : margin + "  " + *line);
  }
  return entry;
}

}  // namespace valley::cli
