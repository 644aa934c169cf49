#include "interp/cli/flags.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <filesystem>
#include <span>
#include <stdexcept>

#include "interp/cli/save.hpp"
#include "lang/syntax/report.hpp"

namespace valley::cli {
namespace {

void add_options(CLI::App& app, Preferences& preferences) {
  for (const Option& option : kOptions) {
    const std::string name = fmt::format("--{}", option.name);
    const auto set = [&preferences, option](const std::string& value) { preferences.set(option.name, value); };
    CLI::Option* flag = option.placeholder.empty() ? app.add_flag_callback(name, [set] { set(""); })
                                                   : app.add_option_function<std::string>(name, set);
    flag->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  }
}

OutputFormat output_named(const std::string& name) {
  if (name == "text") return OutputFormat::Text;
  if (name == "json") return OutputFormat::Json;
  if (name == "competition") return OutputFormat::Competition;
  throw std::invalid_argument(fmt::format("`--output` takes `text`, `json` or `competition`, not `{}`", name));
}

/// `valley help prove` or `valley prove --help`.
std::string help_about(std::span<const std::string> operands) {
  if (!operands.empty() && operands.front() == "help") operands = operands.subspan(1);
  return help_for(operands.empty() ? std::nullopt : command_named(operands.front()));
}

[[noreturn]] void refuse(std::string message, const Notes& notes) {
  for (const std::string& note : notes) message += "\n  " + note;
  throw std::invalid_argument(message);
}

[[noreturn]] void refuse_flag(const CLI::App& app, const std::string& word) {
  const std::string flag = word.substr(0, word.find('='));
  const std::string message = fmt::format("there is no flag `{}`", flag);
  if (flag == "--json") refuse(message, {"did you mean `--output json`?"});
  Speller speller(flag);
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) speller.consider("--" + name);
  }
  refuse(message, speller.suggestion());
}

/// What the first word may have been meant as, if it is neither a command nor a file.
Notes guesses_at(const std::string& word) {
  if (word == "repl") return {"`valley` alone starts the REPL"};
  if (word == "eval" || word == "solve" || word.find_first_of("(=+*[") != std::string::npos) {
    return {"a statement follows `-e`, as in `valley -e '1 + 1'`"};
  }
  Speller speller(word);
  for (const std::string_view name : command_names()) speller.consider(name);
  return speller.suggestion();
}

void read_file_operand(const std::vector<std::string>& operands, bool has_command, Invocation& invocation) {
  if (operands.empty()) return;
  invocation.file = operands[0];
  std::error_code ignored;
  if (!has_command && operands[0].find_first_of("./") == std::string::npos && operands[0] != "-" &&
      !std::filesystem::exists(operands[0], ignored)) {
    const Notes guesses = guesses_at(operands[0]);
    if (operands.size() > 1) refuse(fmt::format("there is no command `{}`", operands[0]), guesses);
    if (!guesses.empty() && !std::filesystem::exists(operands[0] + ".vly", ignored)) {
      refuse(fmt::format("there is no file or command `{}`", operands[0]), guesses);
    }
  }
  if (operands.size() > 1) {
    throw std::invalid_argument(fmt::format("expected one file, but got `{}` and `{}`", operands[0], operands[1]));
  }
}

/// Finds the command, the file and the goal among the words that are no flags.
void read_operands(std::vector<std::string> operands, Invocation& invocation) {
  const std::optional<Command> command = operands.empty() ? std::nullopt : command_named(operands.front());
  if (command) {
    invocation.command = *command;
    operands.erase(operands.begin());
    if (command == Command::Run && operands.empty() && invocation.statements.empty()) {
      throw std::invalid_argument("`valley run` needs a file, or `-e` and a statement");
    }
  }
  if (invocation.command != Command::Run) {
    const std::string_view name = name_of(invocation.command);
    if (operands.empty()) throw std::invalid_argument(fmt::format("`valley {}` needs a file", name));
    if (invocation.interactive || !invocation.statements.empty()) {
      throw std::invalid_argument(fmt::format("`valley {}` takes neither `-e` nor `-i`", name));
    }
  }
  if (command == Command::Complete || command == Command::Check) invocation.statements.emplace_back(name_of(*command));
  if (command == Command::Prove && operands.size() > 1) {
    if (operands.size() > 2) throw std::invalid_argument("the goal must be one argument: put it in quotes");
    invocation.statements = {operands[1].starts_with("prove ") ? operands[1] : "prove " + operands[1]};
    operands.pop_back();
  }
  read_file_operand(operands, command.has_value(), invocation);
}

/// `--to` names the format, and else the extension of the file to save does.
void settle_format(Invocation& invocation) {
  const bool converts = invocation.command == Command::Convert;
  if (!converts && (invocation.command != Command::Complete || !invocation.save) &&
      (invocation.save || invocation.format)) {
    throw std::invalid_argument("`--save` and `--to` go with `valley convert`, or with `valley complete --save OUT`");
  }
  if (invocation.save && !invocation.format) {
    if (!std::filesystem::path(*invocation.save).has_extension()) {
      throw std::invalid_argument(
          fmt::format("`{}` has no extension to tell the format by; add `--to`", *invocation.save));
    }
    invocation.format = format_of_file(*invocation.save);
  }
  if (converts && !invocation.format) throw std::invalid_argument("`valley convert` needs `--to` and a format");
}

}  // namespace

bool asks_for_json(const std::vector<std::string>& words) {
  const auto is_pair = [](const std::string& flag, const std::string& value) {
    return flag == "--output" && value == "json";
  };
  return std::ranges::count(words, "--output=json") > 0 || std::ranges::adjacent_find(words, is_pair) != words.end();
}

Invocation parse_flags(std::vector<std::string> words) {
  Invocation invocation;
  std::vector<std::string> operands;
  bool wants_help = false;
  bool wants_version = false;

  CLI::App app;
  app.allow_extras();
  app.set_help_flag();
  app.add_flag("-h,--help", wants_help);
  app.add_flag("--version", wants_version);
  app.add_option("operands", operands);
  app.add_option("-e", invocation.statements)->allow_extra_args(false);
  app.add_flag("-i", invocation.interactive);
  app.add_option("--save", invocation.save);
  app.add_option_function<std::string>("--to", [&](const auto& name) { invocation.format = format_to_write(name); });
  app.add_option_function<std::string>("--output", [&](const auto& name) { invocation.output = output_named(name); });
  add_options(app, invocation.preferences);
  const std::string last_word = words.empty() ? "" : words.back();
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::ArgumentMismatch& error) {
    const bool lacks_value = std::string_view(error.what()).ends_with("missing");
    throw std::invalid_argument(lacks_value ? fmt::format("`{}` needs a value", last_word) : error.what());
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(error.what());
  }

  std::error_code ignored;
  if (wants_help ||
      (!operands.empty() && operands.front() == "help" && !std::filesystem::is_regular_file("help", ignored))) {
    return {.reply = help_about(operands)};
  }
  if (wants_version) return {.reply = fmt::format("valley {}\n", api::version())};
  std::vector<std::string> unknown = app.remaining();
  std::erase(unknown, "--");
  if (!unknown.empty()) refuse_flag(app, unknown.front());
  read_operands(std::move(operands), invocation);
  settle_format(invocation);
  if (invocation.command != Command::Run && invocation.preferences.get("graph")) {
    throw std::invalid_argument("`--graph` draws `eval` and `solve`, so it goes with `valley run` and the REPL");
  }
  if (invocation.interactive && (!invocation.statements.empty() || invocation.file == "-")) {
    throw std::invalid_argument("`-i` takes its statements from the prompt, so it goes with neither `-e` nor `-`");
  }
  if (!invocation.file && invocation.statements.empty()) invocation.interactive = true;
  return invocation;
}

}  // namespace valley::cli
