#include "interp/cli/help.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "interp/cli/directives.hpp"
#include "interp/cli/preferences.hpp"
#include "interp/cli/text.hpp"

namespace valley::cli {
namespace {

constexpr std::size_t kHelpColumn = 34;
constexpr std::size_t kWidestParagraph = 70;
constexpr std::size_t kNarrowestColumn = 20;

constexpr auto kSampleEntries = std::to_array<std::pair<std::string_view, std::string_view>>({
    {R"(reverse("valley"))", "evaluate a term"},
    {"x ++ y =? [1, 2]", "solve a goal"},
    {"double(x) -> x + x", "add a rule"},
    {"complete", "turn equations into rules"},
    {"prove not(not(b)) = b", "prove a claim"},
    {"check", "check the rules"},
});

struct CommandHelp {
  std::string_view name;
  std::string_view operands;
  std::string_view summary;
  /// Whose options are listed.
  unsigned uses;
  std::string_view details;
  std::string_view examples;
};

/// In the order of `Command`.
constexpr auto kCommandHelp = std::to_array<CommandHelp>({
    {"run", "FILE", "Run the file's statements; FILE may be -", kAnyStatement,
     "Runs the file's statements from top to bottom, or those of -e instead. One that fails does not stop the next.\n"
     "The word `run` may be left out. Exit status: 1 if an assert fails or a verdict is negative, 3 at a limit.",
     "  valley run append.vly\n"
     "  valley -e 'x ++ [2] =? [1, 2]' --graph search.dot"},
    {"complete", "FILE [--save OUT]", "Complete the file's rules and equations", kCompleting,
     "Turns the file's equations and rules into a convergent system, and prints it.\n"
     "Exit status: 1 if the verdict is unknown.",
     "  valley complete group.vly --order 'lpo(i, (*), e)'\n"
     "  valley complete group.trs --save complete.trs"},
    {"prove", "FILE [GOAL]", "Prove the file's conjectures, or GOAL", kProving,
     "Runs the file's `prove` statements or its conjecture, or else proves GOAL from its rules and equations.\n"
     "Exit status: 1 if a verdict is disproved or unknown.",
     "  valley prove group.vly 'i(i(x)) = x'\n"
     "  valley prove problem.p --output competition --timeout 60"},
    {"check", "FILE", "Check the file's rules: four properties, or --only one", kChecking,
     "Tells whether the file's rules are orthogonal, terminating, confluent and exhaustive, with reasons.\n"
     "Exit status: 1 if a verdict is no or unknown.",
     "  valley check sort.vly\n"
     "  valley check system.ari --only termination --output competition"},
    {"convert", "FILE --to FORMAT", "Write the file in another format", 0,
     "Prints the file in another format. What that format cannot say is refused by name, with exit status 2.",
     "  valley convert group.vly --to tptp\n"
     "  valley convert system.trs --save system.vly"},
});

std::string help_line(std::string_view term, std::string_view text) {
  if (term.size() >= kHelpColumn) return fmt::format("  {}\n  {:{}}{}\n", term, "", kHelpColumn, text);
  return fmt::format("  {:{}}{}\n", term, kHelpColumn, text);
}

std::string usage_of_all() {
  std::string text = help_line("valley [-i FILE]", "Start the REPL");
  for (const CommandHelp& each : kCommandHelp) {
    const bool is_run = each.name == "run";
    text += help_line(fmt::format("valley {} {}", is_run ? "[run]" : each.name, each.operands), each.summary);
    if (is_run) text += help_line("valley [run] [FILE] -e STATEMENT", "Run these statements instead");
  }
  return text + help_line("valley COMMAND --help", "Show that command's flags, with examples");
}

std::string flags_of(std::optional<Command> command) {
  const auto is = [&](Command wanted) { return !command || command == wanted; };
  std::string text = help_line("-h, --help", "Show this help");
  if (!command) text += help_line("--version", "Show the version");
  if (is(Command::Run)) {
    text += help_line("-e STATEMENT", "A statement to run; a bare term means eval. May be repeated");
    text += help_line("-i", "Start the REPL, with the file loaded");
  }
  if (is(Command::Complete) || is(Command::Convert)) {
    text += help_line("--save OUT", "Write the result to this file, in the format of its extension");
    text += help_line("--to vly|trs|ari|tptp|maude", "The format to write");
  }
  return text + help_line("--output text|json|competition", "Text; JSON Lines; or SZS statuses, YES, NO and MAYBE");
}

std::string options_for(unsigned uses) {
  std::string text;
  for (const Option& option : kOptions) {
    if ((option.uses & uses) == 0) continue;
    text += help_line(fmt::format("--{} {}", option.name, option.placeholder), option.help);
  }
  return text.empty() ? "" : "\nFor each statement, unless its own `with` says otherwise:\n" + text;
}

}  // namespace

std::optional<Command> command_named(std::string_view name) {
  const auto* const found = std::ranges::find(kCommandHelp, name, &CommandHelp::name);
  return found == kCommandHelp.end() ? std::nullopt : std::optional(static_cast<Command>(found - kCommandHelp.begin()));
}

std::string_view name_of(Command command) { return kCommandHelp.at(static_cast<std::size_t>(command)).name; }

std::vector<std::string_view> command_names() {
  std::vector<std::string_view> names(kCommandHelp.size());
  std::ranges::transform(kCommandHelp, names.begin(), &CommandHelp::name);
  return names;
}

std::string help_for(std::optional<Command> command) {
  if (!command) {
    return fmt::format(
        "Valley runs equations: as a lazy functional program, backwards as a logic program, and as axioms.\n\n"
        "Usage:\n{}\nOptions:\n{}{}",
        usage_of_all(), flags_of(command), options_for(kAnyStatement));
  }
  const CommandHelp& help = kCommandHelp.at(static_cast<std::size_t>(*command));
  return fmt::format("Usage: valley {} {}\n\n{}\n\nOptions:\n{}{}\nExamples:\n{}\n", help.name, help.operands,
                     help.details, flags_of(command), options_for(help.uses), help.examples);
}

std::string help_at_prompt(std::size_t width) {
  const auto paragraph = [&](std::string_view text) { return wrapped("", text, std::min(width, kWidestParagraph)); };
  const auto row = [&](std::string_view typed, std::string_view meaning) {
    return wrapped(fmt::format("  {:<24}", typed), meaning, width);
  };
  std::string text = paragraph("Type a term, a statement or a definition, as in a file:") + '\n';
  for (const auto& [typed, meaning] : kSampleEntries) text += row(typed, meaning);
  text += '\n' + paragraph(
                     "An unfinished entry goes on in the next line. Tab completes a word, Ctrl-C stops a statement, "
                     "and Ctrl-D leaves.");
  text += '\n' + row(":{ ... :}", "enter the lines between these two as one");
  for (const Directive& each : kDirectives) text += row(fmt::format("{} {}", each.name, each.parameter), each.help);
  return text;
}

std::string wrapped(std::string_view lead, std::string_view text, std::size_t width) {
  std::string lines;
  std::string line(lead);
  if (!lead.empty() && lead.size() + kNarrowestColumn > width) {
    lines = line.substr(0, line.find_last_not_of(" #") + 1) + '\n';
    line = "      ";
  }
  const std::size_t margin = line.size();
  for (const std::string_view word : split(text, ' ')) {
    if (line.size() > margin && line.size() + 1 + word.size() > width) {
      lines += std::exchange(line, std::string(margin, ' ')) + '\n';
    }
    if (line.size() > margin) line += ' ';
    line += word;
  }
  return lines + line + '\n';
}

}  // namespace valley::cli
