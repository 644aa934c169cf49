#include "interp/cli/flags.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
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

constexpr std::array<SettingFlag, 8> kSettingFlags{{
    {"timeout", "SECONDS|none", "Time limit. Default: 10 for solve, else none"},
    {"steps", "N", "Step limit. Default: none"},
    {"memory", "SIZE", "Memory limit, such as 200M. Default: half of what there is"},
    {"limit", "N|all", "How many answers solve looks for. Default: 10"},
    {"search", "fair|depth", "How solve searches. Default: fair"},
    {"engine", "auto|native|bytecode|reference", "What runs the statement. Default: auto"},
    {"trace", nullptr, "Show each step, on standard error"},
    {"stats", nullptr, "Show the engine, counts, time and memory, on standard error"},
}};

constexpr std::array<std::string_view, 4> kCommandsToCome{"complete", "prove", "check", "convert"};
constexpr const char* kSettingsGroup = "For each statement, unless its own `with` says otherwise";

class HelpFormatter : public CLI::Formatter {
 public:
  HelpFormatter() { column_width(36); }

  std::string make_usage(const CLI::App* /*app*/, std::string /*name*/) const override {
    return "\nUsage:\n"
           "  valley [-i FILE]                  Start the REPL\n"
           "  valley [run] FILE                 Run the file's statements; FILE may be -\n"
           "  valley [run] [FILE] -e STATEMENT  Run these statements instead\n";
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

void check_output_format(const std::string& format) {
  if (format == "text") return;
  throw std::invalid_argument(format == "json" || format == "competition"
                                  ? fmt::format("`--output {}` is not available in this version", format)
                                  : fmt::format("there is no output format `{}`", format));
}

/// Finds the file among the words that are no flags.
std::optional<std::string> file_among(std::vector<std::string> operands) {
  if (!operands.empty() && std::ranges::count(kCommandsToCome, operands.front()) != 0) {
    throw std::invalid_argument(fmt::format("`valley {}` is not available in this version", operands.front()));
  }
  if (!operands.empty() && operands.front() == "run") operands.erase(operands.begin());
  if (operands.empty()) return std::nullopt;
  if (operands.size() > 1) {
    throw std::invalid_argument(fmt::format("expected one file, but got `{}` and `{}`", operands[0], operands[1]));
  }
  return operands.front();
}

}  // namespace

Invocation parse_flags(std::vector<std::string> words) {
  Invocation invocation;
  invocation.settings.set("memory", std::to_string(available_memory() / 2));
  std::vector<std::string> operands;

  CLI::App app("Valley runs equations: as a lazy functional program, and backwards as a logic program.", "valley");
  app.formatter(std::make_shared<HelpFormatter>());
  app.allow_extras();
  app.set_help_flag("-h,--help", "Show this help");
  app.set_version_flag("--version", fmt::format("valley {}", api::version()), "Show the version");
  app.add_option("operands", operands);
  app.add_option("-e", invocation.statements, "A statement to run; a bare term means eval. May be repeated")
      ->type_name("STATEMENT")
      ->allow_extra_args(false);
  app.add_flag("-i", invocation.interactive, "Start the REPL, with the file loaded");
  app.add_option_function<std::string>("--output", check_output_format)->group("");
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

  const bool says_run = !operands.empty() && operands.front() == "run";
  std::vector<std::string> unknown = app.remaining();
  std::erase(unknown, "--");
  if (!unknown.empty() && (operands.empty() || std::ranges::count(kCommandsToCome, operands.front()) == 0)) {
    throw std::invalid_argument(fmt::format("there is no flag `{}`", unknown.front()));
  }
  invocation.file = file_among(std::move(operands));
  if (invocation.interactive && (!invocation.statements.empty() || invocation.file == "-")) {
    throw std::invalid_argument("`-i` takes its statements from the prompt, so it goes with neither `-e` nor `-`");
  }
  if (!invocation.file && invocation.statements.empty()) {
    if (says_run) throw std::invalid_argument("`valley run` needs a file, or `-e` and a statement");
    invocation.interactive = true;
  }
  return invocation;
}

}  // namespace valley::cli
