#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <new>
#include <stdexcept>
#include <system_error>

#include "interp/cli/flags.hpp"
#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/printer.hpp"
#include "interp/cli/repl.hpp"
#include "interp/cli/status.hpp"

namespace valley::cli {
namespace {

api::Source read_standard_input() {
  api::Source source{.name = "<stdin>"};
  std::array<char, 1U << 16U> chunk;
  while (std::feof(stdin) == 0) {
    source.text.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), stdin));
    if (std::ferror(stdin) != 0) throw std::system_error(errno, std::generic_category(), "cannot read standard input");
  }
  return source;
}

std::vector<api::Source> sources_of(const Invocation& invocation) {
  std::vector<api::Source> sources;
  if (invocation.file) {
    sources.push_back(invocation.file == "-" ? read_standard_input() : api::read_source(*invocation.file));
    sources.back().with_statements = invocation.statements.empty();
  }
  for (std::size_t index = 0; index < invocation.statements.size(); ++index) {
    sources.push_back({fmt::format("<-e {}>", index + 1), invocation.statements[index], /*bare_terms=*/true});
  }
  return sources;
}

int run_batch(const Invocation& invocation) {
  Printer printer;
  std::optional<api::Program> program = api::Program::load(sources_of(invocation), printer);
  if (!program) return kCouldNotRun;
  catch_interrupts(SecondInterrupt::EndsTheProcess);
  return run_and_print(*program, invocation.settings, printer);
}

int run(std::vector<std::string> words) {
  try {
    const Invocation invocation = parse_flags(std::move(words));
    if (!invocation.reply) return invocation.interactive ? run_repl(invocation) : run_batch(invocation);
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
