#include "interp/cli/printer.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>
#include <string>
#include <utility>

#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/status.hpp"

namespace valley::cli {
namespace {

/// A shorter run is over before anyone could read its progress.
constexpr double kPatientSeconds = 0.3;
constexpr std::string_view kWipeLine = "\r\x1b[K";

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string closing_line(api::Ending ending, std::uint64_t answers) {
  std::string stopped = "stopped after " + counted(answers, "answer");
  switch (ending) {
    case api::Ending::Exhausted: return answers == 0 ? "no answer" : "no more answers";
    case api::Ending::TimeLimit: return stopped + ": time limit";
    case api::Ending::StepLimit: return stopped + ": step limit";
    case api::Ending::MemoryLimit: return stopped + ": memory limit";
    case api::Ending::Interrupted: return stopped + ": interrupted";
    case api::Ending::EnoughAnswers: break;
  }
  return stopped;
}

/// A value that a limit cuts short must not pass for a whole one, nor run into the next line.
void write_value(const api::Value& value) {
  try {
    value.write(write_out);
  } catch (...) {
    write_out(" ...\n");
    throw;
  }
}

/// A terminal echoes Ctrl-C, and stays in that line.
void leave_echo_behind() {
  if (interrupt_flag() && isatty(STDERR_FILENO) != 0) write_error("\n");
}

}  // namespace

void Printer::on_message(const api::Message& message) {
  wipe_progress();
  leave_echo_behind();
  write_error(message.rendered);
}

void Printer::on_value(const api::Value& value) {
  write_value(value);
  write_out("\n");
}

void Printer::on_answer(const api::Answer& answer) {
  if (answer.bindings.empty()) write_out("yes");
  for (const api::Answer::Binding& binding : answer.bindings) {
    write_out(fmt::format("{}{} = ", &binding == answer.bindings.data() ? "" : ", ", binding.variable));
    write_value(binding.value);
  }
  for (const std::string& constraint : answer.constraints) {
    write_out(&constraint == answer.constraints.data() ? " where " : ", ");
    write_out(constraint);
  }
  write_out("\n");
}

void Printer::on_search_end(api::Ending ending, std::uint64_t answers) {
  leave_echo_behind();
  write_out(closing_line(ending, answers) + '\n');
}

void Printer::on_verdict(const api::Verdict& verdict) {
  shows_progress_ ? wipe_progress() : leave_echo_behind();
  write_verdict(verdict);
}

void Printer::write_verdict(const api::Verdict& verdict) {
  write_out(verdict.text + '\n');
  write_explanation(verdict);
}

void Printer::write_explanation(const api::Verdict& verdict) {
  for (const std::string& line : verdict.explanation) write_out("  " + line + '\n');
}

void Printer::on_progress(const api::Progress& progress) {
  const char* terminal = std::getenv("TERM");
  const bool is_dumb = terminal != nullptr && std::string_view(terminal) == "dumb";
  if (progress.seconds < kPatientSeconds || is_dumb || isatty(STDERR_FILENO) == 0) return;
  shows_progress_ = true;
  write_error(fmt::format("{}  {}, {}, {}, {:.1f} s", kWipeLine, counted(progress.rules, "rule"),
                          counted(progress.equations, "equation"), counted(progress.pairs, "pair"), progress.seconds));
}

void Printer::wipe_progress() {
  if (std::exchange(shows_progress_, false)) write_error(kWipeLine);
}

void Printer::on_step(std::string_view step) { write_error(fmt::format("{}\n", step)); }

void Printer::on_statistics(const api::Statistics& statistics) {
  constexpr double kMebibyte = 1U << 20U;
  write_error(fmt::format("{}: engine {} ({}); {}, {}, {}; {:.3f} s, {:.1f} MiB\n", statistics.place, statistics.engine,
                          statistics.reason, counted(statistics.steps, "step"), counted(statistics.choices, "choice"),
                          counted(statistics.collections, "collection"), statistics.seconds,
                          static_cast<double>(statistics.peak_bytes) / kMebibyte));
}

int run_and_print(api::Program& program, api::Settings settings, Printer& printer) {
  const Flusher flusher;
  const api::Outcome outcome = program.run(settings.interrupt_by(interrupt_flag()), printer);
  // The last statement may have ended before it looked at the flag.
  return interrupt_flag().exchange(false) ? kInterrupted : status_of(outcome);
}

}  // namespace valley::cli
