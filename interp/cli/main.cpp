#include <fmt/core.h>

#include <filesystem>
#include <memory>
#include <new>
#include <stdexcept>

#include "interp/cli/commands.hpp"
#include "interp/cli/competition.hpp"
#include "interp/cli/json.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/repl.hpp"
#include "interp/cli/status.hpp"

namespace valley::cli {
namespace {

std::unique_ptr<Reporter> reporter_for(const Invocation& invocation) {
  if (invocation.output == OutputFormat::Json) return make_json_reporter();
  if (invocation.output == OutputFormat::Text) return std::make_unique<Printer>();
  const bool is_named = invocation.file && invocation.file != "-";
  return std::make_unique<CompetitionPrinter>(is_named ? std::filesystem::path(*invocation.file).stem() : "input");
}

int run(const std::vector<std::string>& words) {
  // Wrong usage is reported in the format that was asked for.
  std::unique_ptr<Reporter> reporter =
      reporter_for({.output = asks_for_json(words) ? OutputFormat::Json : OutputFormat::Text});
  int status = kCouldNotRun;
  try {
    const Invocation invocation = parse_flags(words);
    if (invocation.reply) {
      write_out(*invocation.reply);
      return kAllWell;
    }
    reporter = reporter_for(invocation);
    if (invocation.interactive) return run_repl(invocation, *reporter);
    status = run_command(invocation, *reporter);
  } catch (const std::invalid_argument& error) {
    const bool has_command = !words.empty() && command_named(words.front());
    reporter->complain(
        fmt::format("{}\n  valley {}--help lists what it takes", error.what(), has_command ? words.front() + ' ' : ""));
  } catch (const std::bad_alloc&) {
    reporter->complain("the system has no more memory to give");
  } catch (const std::exception& error) {
    reporter->complain(error.what());
  }
  reporter->conclude(status);
  return status;
}

}  // namespace
}  // namespace valley::cli

int main(int count, char** words) {
  valley::cli::prepare_output();
  const int status = valley::cli::run({words + 1, words + count});
  valley::cli::flush_out();
  return status;
}
