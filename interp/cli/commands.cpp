#include "interp/cli/commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include "interp/cli/competition.hpp"
#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/save.hpp"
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
    const std::string name = invocation.command == Command::Run ? fmt::format("<-e {}>", index + 1) : "<command line>";
    sources.push_back({name, invocation.statements[index], /*bare_terms=*/true});
  }
  return sources;
}

int write_program(const api::Program& program, const Invocation& invocation, Printer& printer) {
  const std::optional<std::string> text = program.write(*invocation.format, printer);
  if (!text) return kCouldNotRun;
  invocation.save ? save(*invocation.save, *text) : write_out(*text);
  flush_out();
  return kAllWell;
}

int run_loaded(api::Program& program, const Invocation& invocation, Printer& printer) {
  if (invocation.save) check_target(*invocation.save, program.files());
  if (invocation.command == Command::Convert) return write_program(program, invocation, printer);
  if (invocation.command == Command::Prove) {
    program.keep_only_proofs();
    if (program.statement_count() == 0) {
      throw std::runtime_error(fmt::format("`{}` has nothing to prove; give a goal after it", *invocation.file));
    }
  }
  catch_interrupts(SecondInterrupt::EndsTheProcess);
  const int status = run_and_print(program, invocation.settings, printer);
  if (!invocation.save) return status;
  if (status == kAllWell) return write_program(program, invocation, printer);
  write_error(fmt::format("valley: there is no completed system, so `{}` is not written\n", *invocation.save));
  return status;
}

}  // namespace

int run_command(const Invocation& invocation) {
  Printer plain;
  const bool is_named = invocation.file && invocation.file != "-";
  CompetitionPrinter competition(is_named ? std::filesystem::path(*invocation.file).stem().string() : "input");
  Printer& printer = invocation.for_competition ? competition : plain;
  std::optional<api::Program> program = api::Program::load(sources_of(invocation), printer);
  if (program) return run_loaded(*program, invocation, printer);
  if (invocation.for_competition && invocation.command == Command::Prove) competition.write_status("InputError");
  flush_out();
  return kCouldNotRun;
}

}  // namespace valley::cli
