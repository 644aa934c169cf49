#include <fmt/core.h>

#include <new>
#include <stdexcept>

#include "interp/cli/commands.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/repl.hpp"
#include "interp/cli/status.hpp"

namespace valley::cli {
namespace {

int run(std::vector<std::string> words) {
  try {
    const Invocation invocation = parse_flags(std::move(words));
    if (!invocation.reply) return invocation.interactive ? run_repl(invocation) : run_command(invocation);
    write_out(*invocation.reply);
    flush_out();
    return kAllWell;
  } catch (const std::invalid_argument& error) {
    complain(fmt::format("{}\n  valley --help lists what it takes", error.what()));
  } catch (const std::bad_alloc&) {
    complain("the system has no more memory to give");
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return kCouldNotRun;
}

}  // namespace
}  // namespace valley::cli

int main(int count, char** words) {
  valley::cli::prepare_output();
  return valley::cli::run({words + 1, words + count});
}
