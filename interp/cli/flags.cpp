#include "interp/cli/flags.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
#include <filesystem>
#include <stdexcept>

#include "interp/cli/memory.hpp"

namespace valley::cli {
namespace {

/// A flag that is also an option of `with`. One without a placeholder takes no value.
struct SettingFlag {
  const char* name;
  const char* placeholder;
  const char* help;
};

constexpr std::array<SettingFlag, 12> kSettingFlags{{
    {"timeout", "SECONDS|none", "Time limit. Default: none for eval and assert, else 10"},
    {"steps", "N", "Step limit. Default: none"},
    {"memory", "SIZE", "Memory limit, such as 200M. Default: half of what there is"},
    {"limit", "N|all", "How many answers solve looks for. Default: 10"},
    {"search", "fair|depth", "How solve searches. Default: fair"},
    {"order", "ORDER", "The reduction order, such as 'lpo(f, g)'. Default: one is searched for"},
    {"strategy", "decreasing|unit", "For conditional equations. Default: decreasing"},
    {"only", "PROPERTY", "For check: orthogonality, termination, confluence or exhaustiveness"},
    {"jobs", "N", "Threads for prove. Default: up to 2"},
    {"engine", "auto|native|bytecode|reference", "What runs the statement. Default: auto"},
    {"trace", nullptr, "Show each step, on standard error"},
    {"stats", nullptr, "Show the engine, counts, time and memory, on standard error"},
}};

/// In the order of `Command`.
constexpr std::array<std::string_view, 5> kCommands{"run", "complete", "prove", "check", "convert"};
constexpr const char* kSettingsGroup = "For each statement, unless its own `with` says otherwise";

class HelpFormatter : public CLI::Formatter {
 public:
  HelpFormatter() { column_width(36); }

  std::string make_usage(const CLI::App* /*app*/, std::string /*name*/) const override {
    return "\nUsage:\n"
           "  valley [-i FILE]                  Start the REPL\n"
           "  valley [run] FILE                 Run the file's statements; FILE may be -\n"
           "  valley [run] [FILE] -e STATEMENT  Run these statements instead\n"
           "  valley complete FILE [--save OUT] Complete the file's rules and equations\n"
           "  valley prove FILE [GOAL]          Prove the file's conjectures, or GOAL\n"
           "  valley check FILE                 Check the file's rules: four properties, or --only one\n"
           "  valley convert FILE --to FORMAT   Write the file in another format\n";
  }
  std::string make_positionals(const CLI::App* /*app*/) const override { return ""; }
  std::string make_option_opts(const CLI::Option* option) const override { return " " + option->get_type_name(); }
};

void add_setting_flags(CLI::App& app, api::Settings& settings) {
  for (const SettingFlag& flag : kSettingFlags) {
    const std::string name = fmt::format("--{}", flag.name);
    const auto set = [&settings, flag](const std::string& value) { settings.set(flag.name, value); };
    CLI::Option* option = flag.placeholder == nullptr
                              ? app.add_flag_callback(
                                    name, [set] { set(""); }, flag.help)
                              : app.add_option_function<std::string>(name, set, flag.help)->type_name(flag.placeholder);
    option->multi_option_policy(CLI::MultiOptionPolicy::TakeLast)->group(kSettingsGroup);
  }
}

bool is_for_competition(const std::string& output) {
  if (output == "text" || output == "competition") return output == "competition";
  throw std::invalid_argument(output == "json" ? "`--output json` is not available in this version"
                                               : fmt::format("there is no output format `{}`", output));
}

api::Format format_named(const std::string& name) {
  if (const std::optional<api::Format> format = api::format_named(name)) return *format;
  throw std::invalid_argument(fmt::format("Valley writes the formats vly, trs, ari and tptp, and not `{}`", name));
}

/// Finds the command, the file and the goal among the words that are no flags.
void read_operands(std::vector<std::string> operands, Invocation& invocation) {
  const auto* const command = operands.empty() ? kCommands.end() : std::ranges::find(kCommands, operands.front());
  if (command != kCommands.end()) {
    invocation.command = static_cast<Command>(command - kCommands.begin());
    operands.erase(operands.begin());
    if (invocation.command == Command::Run && operands.empty() && invocation.statements.empty()) {
      throw std::invalid_argument("`valley run` needs a file, or `-e` and a statement");
    }
  }
  if (invocation.command != Command::Run) {
    if (operands.empty()) throw std::invalid_argument(fmt::format("`valley {}` needs a file", *command));
    if (invocation.interactive || !invocation.statements.empty()) {
      throw std::invalid_argument(fmt::format("`valley {}` takes neither `-e` nor `-i`", *command));
    }
  }
  if (invocation.command == Command::Complete) invocation.statements = {"complete"};
  if (invocation.command == Command::Check) invocation.statements = {"check"};
  if (invocation.command == Command::Prove && operands.size() > 1) {
    if (operands.size() > 2) throw std::invalid_argument("the goal must be one argument: put it in quotes");
    invocation.statements = {operands[1].starts_with("prove ") ? operands[1] : "prove " + operands[1]};
    operands.pop_back();
  }
  if (operands.size() > 1) {
    throw std::invalid_argument(fmt::format("expected one file, but got `{}` and `{}`", operands[0], operands[1]));
  }
  if (!operands.empty()) invocation.file = operands.front();
}

/// `--to` names the format, and else the extension of the file to save does.
void settle_format(Invocation& invocation) {
  const bool converts = invocation.command == Command::Convert;
  if (!converts && (invocation.command != Command::Complete || !invocation.save) &&
      (invocation.save || invocation.format)) {
    throw std::invalid_argument("`--save` and `--to` go with `valley convert`, or with `valley complete --save OUT`");
  }
  if (invocation.save && !invocation.format) {
    const std::string extension = std::filesystem::path(*invocation.save).extension().string();
    if (extension.empty()) {
      throw std::invalid_argument(
          fmt::format("`{}` has no extension to tell the format by; add `--to`", *invocation.save));
    }
    invocation.format = format_named(extension.substr(1));
  }
  if (converts && !invocation.format) throw std::invalid_argument("`valley convert` needs `--to` and a format");
}

}  // namespace

Invocation parse_flags(std::vector<std::string> words) {
  Invocation invocation;
  invocation.settings.set("memory", std::to_string(available_memory() / 2));
  std::vector<std::string> operands;

  CLI::App app("Valley runs equations: as a lazy functional program, backwards as a logic program, and as axioms.",
               "valley");
  app.formatter(std::make_shared<HelpFormatter>());
  app.allow_extras();
  app.set_help_flag("-h,--help", "Show this help");
  app.set_version_flag("--version", fmt::format("valley {}", api::version()), "Show the version");
  app.add_option("operands", operands);
  app.add_option("-e", invocation.statements, "A statement to run; a bare term means eval. May be repeated")
      ->type_name("STATEMENT")
      ->allow_extra_args(false);
  app.add_flag("-i", invocation.interactive, "Start the REPL, with the file loaded");
  app.add_option("--save", invocation.save, "Write the result to this file, in the format of its extension")
      ->type_name("OUT");
  app.add_option_function<std::string>(
         "--to", [&](const std::string& name) { invocation.format = format_named(name); }, "The format to write")
      ->type_name("vly|trs|ari|tptp");
  app.add_option_function<std::string>(
         "--output", [&](const std::string& name) { invocation.for_competition = is_for_competition(name); },
         "With competition, verdicts are SZS statuses, YES, NO or MAYBE")
      ->type_name("text|competition");
  add_setting_flags(app, invocation.settings);

  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return {.reply = app.help()};
  } catch (const CLI::CallForVersion& call) {
    return {.reply = fmt::format("{}\n", call.what())};
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(error.what());
  }

  std::vector<std::string> unknown = app.remaining();
  std::erase(unknown, "--");
  if (!unknown.empty()) throw std::invalid_argument(fmt::format("there is no flag `{}`", unknown.front()));
  read_operands(std::move(operands), invocation);
  settle_format(invocation);
  if (invocation.interactive && (!invocation.statements.empty() || invocation.file == "-")) {
    throw std::invalid_argument("`-i` takes its statements from the prompt, so it goes with neither `-e` nor `-`");
  }
  if (!invocation.file && invocation.statements.empty()) invocation.interactive = true;
  return invocation;
}

}  // namespace valley::cli
