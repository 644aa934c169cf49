// The terminal as a console, through GNU readline.

#include <fmt/core.h>

#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

// Readline's headers need <cstdio> before them.
#include <readline/history.h>
#include <readline/readline.h>

#include "interp/cli/console.hpp"
#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"

namespace valley::cli {
namespace {

constexpr int kHistoryLength = 1000;

/// Empty when there is no home to keep it in.
std::filesystem::path history_path() {
  const char* state = std::getenv("XDG_STATE_HOME");
  if (state != nullptr && *state == '/') return std::filesystem::path(state) / "valley/history";
  const char* home = std::getenv("HOME");
  return home == nullptr || *home == '\0' ? "" : std::filesystem::path(home) / ".local/state/valley/history";
}

/// Readline calls this ten times a second while it waits. The signal itself may go to another thread.
int stop_if_interrupted() {
  if (interrupt_flag()) rl_done = 1;
  return 0;
}

std::optional<char> await_key(std::string_view keys) {
  for (rl_done = 0;;) {
    const int key = rl_read_key();
    if (interrupt_flag().exchange(false) || key < 0 || key == CTRL('D') || rl_done != 0) return std::nullopt;
    if (keys.find(static_cast<char>(key)) != std::string_view::npos) return static_cast<char>(key);
  }
}

class Terminal : public Console {
 public:
  Terminal() {
    std::setlocale(LC_CTYPE, "");
    rl_readline_name = "valley";
    rl_event_hook = stop_if_interrupted;
    // Time stamps mark where an entry starts, so that one of several lines comes back whole.
    history_write_timestamps = 1;
    history_comment_char = '#';
    using_history();
    if (history_.empty()) return;
    std::error_code ignored;
    std::filesystem::create_directories(history_.parent_path(), ignored);
    history_truncate_file(history_.c_str(), kHistoryLength);
    read_history(history_.c_str());
  }

  bool is_terminal() const override { return true; }

  std::optional<std::string> read_line(const char* prompt) override {
    flush_out();
    const std::unique_ptr<char, decltype(&std::free)> line(readline(prompt), &std::free);
    if (interrupt_flag().exchange(false)) throw Cancelled();
    if (!line) return std::nullopt;
    return line.get();
  }

  std::optional<char> read_key(std::string_view prompt, std::string_view keys) override {
    rl_prep_terminal(1);
    write_out(prompt);
    flush_out();
    const std::optional<char> key = await_key(keys);
    rl_deprep_terminal();
    write_out(fmt::format("\r{:{}}\r", "", prompt.size()));
    return key;
  }

  void remember(const std::string& entry) override {
    const HIST_ENTRY* last = history_get(history_base + history_length - 1);
    if (last != nullptr && entry == last->line) return;
    add_history(entry.c_str());
    // Appending at once keeps the entries of two REPLs, and of one that is killed. It needs the file to exist.
    if (!history_.empty() && append_history(1, history_.c_str()) != 0) write_history(history_.c_str());
  }

 private:
  std::filesystem::path history_ = history_path();
};

}  // namespace

std::unique_ptr<Console> open_terminal() { return std::make_unique<Terminal>(); }

}  // namespace valley::cli
