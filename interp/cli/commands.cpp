#include "interp/cli/commands.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <stdexcept>

#include "interp/cli/input.hpp"
#include "interp/cli/interrupt.hpp"
#include "interp/cli/save.hpp"
#include "interp/cli/status.hpp"

namespace valley::cli {
namespace {

std::vector<api::Source> sources_of(const Invocation& invocation) {
  std::vector<api::Source> sources;
  if (invocation.file) {
    sources.push_back(invocation.file == "-" ? api::read_standard_input() : read_named_file(*invocation.file));
    sources.back().with_statements = invocation.statements.empty();
  }
  for (std::size_t index = 0; index < invocation.statements.size(); ++index) {
    const std::string name = invocation.command == Command::Run ? fmt::format("<-e {}>", index + 1) : "<command line>";
    sources.push_back({name, invocation.statements[index], /*bare_terms=*/true});
  }
  return sources;
}

int write_program(const api::Program& program, const Invocation& invocation, Reporter& reporter) {
  const std::optional<std::string> text = program.write(*invocation.format, reporter);
  if (!text) return kCouldNotRun;
  invocation.save ? save(*invocation.save, *text) : reporter.say(*text);
  return kAllWell;
}

bool has_something_to_draw(const api::Program& program) {
  for (std::size_t index = 0; index < program.statement_count(); ++index) {
    const api::Heading::Kind kind = program.heading(index).kind;
    if (kind == api::Heading::Kind::Eval || kind == api::Heading::Kind::Solve) return true;
  }
  return false;
}

int run_loaded(api::Program& program, const Invocation& invocation, Reporter& reporter) {
  if (invocation.save) check_target(*invocation.save, program.files());
  if (invocation.command == Command::Convert) return write_program(program, invocation, reporter);
  if (invocation.command == Command::Prove) {
    program.keep_only_proofs();
    if (program.statement_count() == 0) {
      throw std::runtime_error(fmt::format("`{}` has nothing to prove; give a goal after it", *invocation.file));
    }
  }
  if (invocation.preferences.get("graph") && !has_something_to_draw(program)) {
    throw std::runtime_error("there is no `eval` or `solve` for `--graph` to draw; give one with -e");
  }
  // A script may run a file only to see that it loads.
  if (program.statement_count() == 0 && isatty(STDERR_FILENO) != 0) {
    reporter.complain(
        "there is no statement to run\n  add one, such as `eval TERM`, or start the REPL with `valley -i FILE`",
        api::Message::Severity::Warning);
  }
  catch_interrupts(SecondInterrupt::EndsTheProcess);
  api::Settings settings = invocation.preferences.settings();
  // Streaming depends on the clock, and what a script reads must not.
  if (reporter.can_stream() && isatty(STDOUT_FILENO) != 0) settings.stream_lists();
  const int status = reporter.run(program, invocation.preferences, settings);
  if (!invocation.save) return status;
  if (status == kAllWell) return write_program(program, invocation, reporter);
  reporter.complain(fmt::format("there is no completed system, so `{}` is not written", *invocation.save),
                    api::Message::Severity::Warning);
  return status;
}

}  // namespace

int run_command(const Invocation& invocation, Reporter& reporter) {
  std::optional<api::Program> program = api::Program::load(sources_of(invocation), reporter);
  if (program) return run_loaded(*program, invocation, reporter);
  if (invocation.command == Command::Prove) reporter.note_bad_input();
  return kCouldNotRun;
}

}  // namespace valley::cli
