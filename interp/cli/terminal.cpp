// The terminal as a console, through GNU readline.

#include <fmt/core.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <utility>

// Readline's headers need <cstdio> before them.
#include <readline/history.h>
#include <readline/readline.h>

#include "interp/cli/colour.hpp"
#include "interp/cli/console.hpp"
#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/suggestions.hpp"
#include "interp/cli/text.hpp"

namespace valley::cli {
namespace {

constexpr std::string_view kWipeBelow = "\x1b[J";
constexpr int kHistoryLength = 1000;
constexpr std::size_t kMostListed = 150;

/// Empty when there is no home to keep it in.
std::filesystem::path history_path() {
  const char* state = std::getenv("XDG_STATE_HOME");
  if (state != nullptr && *state == '/') return std::filesystem::path(state) / "valley/history";
  const char* home = std::getenv("HOME");
  return home == nullptr || *home == '\0' ? "" : std::filesystem::path(home) / ".local/state/valley/history";
}

/// Readline's callbacks take no argument of ours, so what they need is as global as its own state.
struct Keyboard {
  /// Bytes that have come and that readline has not asked for. They tell a pasted line from a typed one.
  std::string ahead;
  bool is_gone = false;
  Console::Names names;
};

Keyboard& keyboard() {
  static Keyboard instance;
  return instance;
}

/// Whether anything came in that time.
bool gather_keys(int milliseconds) {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  if (keyboard().is_gone || poll(&input, 1, milliseconds) <= 0) return false;
  std::array<char, 4096> chunk;
  const ssize_t count = read(STDIN_FILENO, chunk.data(), chunk.size());
  if (count > 0) keyboard().ahead.append(chunk.data(), static_cast<std::size_t>(count));
  keyboard().is_gone = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
  return count > 0;
}

/// It looks at the flag ten times a second, since the signal itself may go to another thread.
int next_key(FILE* /*input*/) {
  std::string& ahead = keyboard().ahead;
  while (ahead.empty()) {
    rl_check_signals();
    if (interrupt_flag()) return std::exchange(rl_done, 1) == 0 ? '\n' : EOF;
    if (keyboard().is_gone) return EOF;
    gather_keys(100);
  }
  const auto key = static_cast<unsigned char>(ahead.front());
  ahead.erase(0, 1);
  return key;
}

int has_key() {
  const int microseconds = rl_set_keyboard_input_timeout(-1);
  return !keyboard().ahead.empty() || gather_keys(microseconds / 1000) ? 1 : 0;
}

std::string common_opening(const std::vector<std::string>& sorted) {
  const std::string& first = sorted.front();
  auto end = std::ranges::mismatch(first, sorted.back()).in1;
  while (end != first.begin() && end != first.end() && !starts_character(*end)) --end;
  return {first.begin(), end};
}

void list_words(std::vector<std::string> words) {
  const std::size_t left_out = words.size() - std::min(words.size(), kMostListed);
  words.resize(words.size() - left_out);
  // Readline wants the common opening first, and has no use for it.
  std::vector<char*> matches{words.front().data()};
  std::size_t longest = 0;
  for (std::string& word : words) {
    matches.push_back(word.data());
    longest = std::max(longest, word.size());
  }
  matches.push_back(nullptr);
  rl_display_match_list(matches.data(), static_cast<int>(words.size()), static_cast<int>(longest));
  if (left_out > 0) write_out(fmt::format("and {} more\n", left_out));
  rl_forced_update_display();
}

/// Completes as far as all suggestions agree, and else lists them. Where no word has begun, it is a blank.
int press_tab(int /*count*/, int /*key*/) try {
  const std::string_view text(rl_line_buffer, static_cast<std::size_t>(rl_point));
  const bool is_indenting = trimmed(text.substr(text.rfind('\n') + 1)).empty();
  const bool is_pasted =
      !keyboard().ahead.empty() && !text.empty() && kBlanks.find(text.back()) != std::string_view::npos;
  if (is_indenting || is_pasted) {
    rl_insert_text("  ");
    return 0;
  }
  Suggestions found = suggest(text, keyboard().names);
  if (found.words.empty()) return rl_ding();
  const std::string common = common_opening(found.words);
  if (common.size() > found.typed) {
    rl_insert_text(common.substr(found.typed).c_str());
  } else if (found.words.size() > 1) {
    list_words(std::move(found.words));
  }
  return 0;
} catch (const std::exception&) {
  // No exception can pass through readline.
  return rl_ding();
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
    rl_getc_function = next_key;
    rl_input_available_hook = has_key;
    rl_bind_key('\t', press_tab);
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

  std::size_t width() const override {
    winsize size{};
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : Console::width();
  }

  std::optional<std::string> read_line(Prompt prompt) override {
    flush_out();
    const std::string text = paint_.prompt(Colour::Blue, prompt == Prompt::First ? "valley> " : "   ...> ");
    const std::unique_ptr<char, decltype(&std::free)> line(readline(text.c_str()), &std::free);
    if (interrupt_flag().exchange(false)) {
      // The cursor may have been above the last line of the entry.
      if (is_screen(STDOUT_FILENO)) write_out(kWipeBelow);
      throw Cancelled();
    }
    if (!line) return std::nullopt;
    return line.get();
  }

  std::optional<std::string> peek_line() override {
    const std::string& ahead = keyboard().ahead;
    const std::size_t end = ahead.find_first_of("\r\n");
    if (end == std::string::npos && gather_keys(0)) return peek_line();
    return end == std::string::npos ? std::nullopt : std::optional(ahead.substr(0, end));
  }

  void discard_typed() override { keyboard().ahead.clear(); }

  void complete_from(const Names& names) override { keyboard().names = names; }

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
  Painter paint_{STDOUT_FILENO};
  std::filesystem::path history_ = history_path();
};

}  // namespace

std::unique_ptr<Console> open_terminal() { return std::make_unique<Terminal>(); }

}  // namespace valley::cli
