#include "interp/cli/repl.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <system_error>
#include <unordered_set>

#include "interp/cli/console.hpp"
#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/printer.hpp"
#include "interp/cli/status.hpp"
#include "interp/cli/workspace.hpp"

namespace valley::cli {
namespace {

constexpr const char* kPrompt = "valley> ";
constexpr const char* kContinuationPrompt = "   ...> ";
constexpr std::string_view kBlanks = " \t\r\n";

constexpr std::string_view kHelp = R"(Type a term, a statement or a definition, as in a file:

  reverse("valley")                 evaluate a term
  x ++ y =? [1, 2]                  solve a goal
  double(x) -> x + x                add a rule
  complete                          turn equations into rules
  prove not(not(true))              prove a claim

An unfinished entry goes on in the next line. Ctrl-C stops a statement, and Ctrl-D leaves.

  :{ ... :}                         enter the lines between these two as one
)";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::string_view indentation(std::string_view line) { return line.substr(0, line.find_first_not_of(" \t")); }

/// A file name as typed after `:load`, where no shell has dealt with quotes and `~`.
std::string path_of(std::string_view typed) {
  if (typed.size() >= 2 && typed.front() == '"' && typed.back() == '"') typed = typed.substr(1, typed.size() - 2);
  const char* home = std::getenv("HOME");
  return typed.starts_with("~/") && home != nullptr ? home + std::string(typed.substr(1)) : std::string(typed);
}

/// Offers answers one at a time, and does not repeat the warnings that each new load finds again.
class ReplPrinter : public Printer {
 public:
  explicit ReplPrinter(Console& console) : console_(console) {}

  void forget_warnings() { warnings_.clear(); }

  void on_message(const api::Message& message) override {
    if (message.severity == api::Message::Severity::Error || warnings_.insert(message.rendered).second) {
      Printer::on_message(message);
    }
  }

  bool wants_more(std::uint64_t answers) override {
    if (!console_.is_terminal()) return Printer::wants_more(answers);
    if (answers == 1) wants_all_ = false;
    if (wants_all_) return true;
    const char key = console_.read_key("more? Enter: next, a: all, q: stop", "\r\n ;aq.").value_or('q');
    wants_all_ = key == 'a';
    return key != 'q' && key != '.';
  }

 private:
  Console& console_;
  std::unordered_set<std::string> warnings_;
  bool wants_all_ = false;
};

class Repl {
 public:
  Repl(Console& console, api::Settings settings) : console_(console), settings_(std::move(settings)) {}

  int run(const std::optional<std::string>& file) {
    if (console_.is_terminal()) write_out(fmt::format("Valley {}. Type :help for help.\n", api::version()));
    if (file) load_file(*file);
    // A person can mend the file and reload it. A script would only get an error for each of its lines.
    if (status_ != kAllWell && !console_.is_terminal()) return status_;
    while (!done_) {
      try {
        read_and_obey();
      } catch (const Console::Cancelled&) {
        // The entry is dropped.
      }
      flush_out();
    }
    return console_.is_terminal() ? kAllWell : status_;
  }

 private:
  struct Command {
    std::string_view name;
    std::string_view parameter;
    std::string_view help;
    void (Repl::*action)(std::string_view argument);
  };

  /// An abbreviation means the first that it fits.
  static const std::array<Command, 7> kCommands;

  void read_and_obey() {
    const std::optional<std::string> line = console_.read_line(kPrompt);
    done_ = !line;
    if (done_ || trimmed(*line).empty()) return;
    const bool is_block = trimmed(*line) == ":{";
    const bool is_command = !is_block && trimmed(*line).starts_with(':');
    const std::string entry = is_block ? read_block() : is_command ? *line : read_rest_of(*line);
    console_.remember(entry);
    if (is_command) {
      obey(trimmed(entry));
    } else {
      enter(entry);
    }
  }

  std::string read_block() {
    std::string block;
    for (auto line = console_.read_line(kContinuationPrompt); line && trimmed(*line) != ":}";
         line = console_.read_line(kContinuationPrompt)) {
      block += (block.empty() ? "" : "\n") + *line;
    }
    return block;
  }

  /// An entry goes on while it is unfinished, up to an empty line, and over indented lines that have come already.
  std::string read_rest_of(std::string entry) {
    const std::string margin(indentation(entry));
    const auto is_indented = [&](const std::optional<std::string>& line) {
      return line && indentation(*line).size() > margin.size() && !trimmed(*line).empty();
    };
    while (is_indented(console_.peek_line()) || api::is_unfinished(entry)) {
      const std::optional<std::string> line = console_.read_line(kContinuationPrompt);
      if (!line || trimmed(*line).empty()) break;
      entry += '\n' + (is_indented(line) ? *line : margin + "  " + *line);
    }
    return entry;
  }

  void enter(const std::string& entry) {
    interrupt_flag() = false;
    api::Program* program = workspace_.enter(entry, printer_);
    note(program != nullptr ? run_and_print(*program, settings_, printer_) : kCouldNotRun);
    if (console_.is_terminal() && (entry == "help" || entry == "quit" || entry == "exit")) {
      write_out("  commands start with a colon, as in :help and :quit\n");
    }
  }

  void obey(std::string_view line) {
    const std::string_view name = line.substr(0, line.find_first_of(kBlanks));
    const std::string_view argument = trimmed(line.substr(name.size()));
    const auto* command = std::ranges::find_if(kCommands, [&](const Command& c) { return c.name.starts_with(name); });
    if (command == kCommands.end()) return fail(fmt::format("there is no command `{}`; :help lists them", name));
    if (argument.empty() != command->parameter.empty()) {
      return fail(fmt::format("`{}` takes {}", command->name, argument.empty() ? "a file" : "no argument"));
    }
    (this->*command->action)(argument);
  }

  void help(std::string_view /*argument*/) {
    write_out(kHelp);
    for (const Command& command : kCommands) {
      write_out(fmt::format("  {:<34}{}\n", fmt::format("{} {}", command.name, command.parameter), command.help));
    }
  }

  void load(std::string_view typed) { load_file(path_of(typed)); }

  void reload(std::string_view /*argument*/) {
    if (!path_) return fail("no file has been loaded");
    load_file(*path_);
  }

  void list(std::string_view /*argument*/) {
    for (const api::Source& definition : workspace_.definitions()) write_out(definition.text + '\n');
  }

  void undo(std::string_view /*argument*/) {
    if (!workspace_.forget_last()) fail("no definition has been typed");
  }

  void clear(std::string_view /*argument*/) { workspace_.forget_all(); }

  void quit(std::string_view /*argument*/) { done_ = true; }

  void load_file(const std::string& path) {
    try {
      api::Source source = api::read_source(path);
      path_ = source.name;
      printer_.forget_warnings();
      if (!workspace_.load_file(std::move(source), printer_)) return note(kCouldNotRun);
      if (console_.is_terminal()) write_out(fmt::format("loaded {}\n", *path_));
    } catch (const std::system_error& error) {
      fail(error.what());
    }
  }

  void fail(std::string_view error) {
    complain(error);
    note(kCouldNotRun);
  }

  void note(int status) { status_ = std::max(status_, status); }

  Console& console_;
  api::Settings settings_;
  ReplPrinter printer_{console_};
  Workspace workspace_;
  /// What `:reload` reads: the last file that was there, whether or not it loaded.
  std::optional<std::string> path_;
  int status_ = kAllWell;
  bool done_ = false;
};

const std::array<Repl::Command, 7> Repl::kCommands{{
    {":help", "", "show this", &Repl::help},
    {":load", "FILE", "take the definitions of a file, in place of the last file's", &Repl::load},
    {":reload", "", "read that file again", &Repl::reload},
    {":list", "", "show the definitions typed here", &Repl::list},
    {":undo", "", "forget the last of them", &Repl::undo},
    {":clear", "", "forget them all", &Repl::clear},
    {":quit", "", "leave", &Repl::quit},
}};

}  // namespace

int run_repl(const Invocation& invocation) {
  const bool is_terminal = isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0;
  catch_interrupts(is_terminal ? SecondInterrupt::LikeTheFirst : SecondInterrupt::EndsTheProcess);
  const std::unique_ptr<Console> console = is_terminal ? open_terminal() : open_pipe();
  return Repl(*console, invocation.settings).run(invocation.file);
}

}  // namespace valley::cli
