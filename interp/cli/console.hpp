// Where the REPL's lines come from: a terminal, with editing and history, or a pipe, with neither and no prompts.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace valley::cli {

class Console {
 public:
  /// Thrown by Ctrl-C at a prompt.
  struct Cancelled {};

  enum class Prompt : bool { First, More };
  using Names = std::function<std::vector<std::string>()>;

  virtual ~Console() = default;

  /// Whether there is someone to ask.
  virtual bool is_terminal() const = 0;
  /// How many characters fit in a line.
  virtual std::size_t width() const { return std::string::npos; }
  /// Without its line break, or nothing at the end of the input. What is pasted can be several lines.
  virtual std::optional<std::string> read_line(Prompt prompt) = 0;
  /// The next line, if it has come already.
  virtual std::optional<std::string> peek_line() { return std::nullopt; }
  /// Waits for one of `keys`, with no need for Enter, and wipes the prompt. Nothing at Ctrl-C or the end of the input.
  virtual std::optional<char> read_key(std::string_view /*prompt*/, std::string_view /*keys*/) { return std::nullopt; }
  virtual void remember(const std::string& /*entry*/) {}
  /// Drops what a person has typed or pasted ahead.
  virtual void discard_typed() {}
  /// Tab completes these names. The function must last as long as lines are read.
  virtual void complete_from(const Names& /*names*/) {}
};

/// There can be only one at a time: readline's state is global.
std::unique_ptr<Console> open_terminal();
std::unique_ptr<Console> open_pipe();

}  // namespace valley::cli
