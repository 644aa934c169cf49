#include "interp/cli/printer.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <string>
#include <utility>

#include "interp/cli/interrupt.hpp"
#include "interp/cli/output.hpp"
#include "interp/cli/text.hpp"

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

std::pair<std::string_view, Colour> label_of(api::Message::Severity severity) {
  if (severity == api::Message::Severity::Error) return {"error:", Colour::Red};
  return {"warning:", Colour::Magenta};
}

Colour colour_of(api::Verdict::Kind kind) {
  if (kind == api::Verdict::Kind::Unknown) return Colour::Yellow;
  return kind == api::Verdict::Kind::Disproved || kind == api::Verdict::Kind::No ? Colour::Red : Colour::Green;
}

}  // namespace

void Printer::say(std::string_view lines) { write_out(lines); }

void Printer::complain(std::string_view text, api::Message::Severity severity) {
  start_line();
  const auto [label, colour] = label_of(severity);
  write_error(fmt::format("valley: {} {}\n", paint_message_(colour, label), text));
}

/// The first line has the label, and the third underlines the second.
void Printer::write_message(const api::Message& message) {
  start_line();
  const auto [label, colour] = label_of(message.severity);
  std::string text = message.rendered;
  if (const auto lines = split(message.rendered, '\n'); lines.size() > 2 && trimmed(lines[2]).starts_with('^')) {
    const std::string_view caret = trimmed(lines[2]);
    text.replace(static_cast<std::size_t>(caret.data() - message.rendered.data()), caret.size(),
                 paint_message_(colour, caret));
  }
  if (const std::size_t place = text.find(label, message.file.size()); place != std::string::npos) {
    text.replace(place, label.size(), paint_message_(colour, label));
  }
  write_error(text);
}

void Printer::start_line() {
  wipe_progress();
  std::exchange(is_within_list_, false) ? write_out(" ...\n") : leave_echo_behind();
}

void Printer::on_list_text(std::string_view piece, bool is_last) {
  is_within_list_ = !is_last;
  write_out(piece);
  if (is_last) write_out("\n");
}

void Printer::on_stuck_calls(const std::vector<api::StuckCall>& calls) {
  if (calls.empty()) write_out("  nothing in it is stuck\n");
  for (const auto& [call, reasons] : calls) {
    write_out(fmt::format("  `{}` is stuck\n", paint_result_(Colour::Yellow, call)));
    for (const std::string& reason : reasons) write_out("    " + reason + '\n');
  }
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
  write_out(paint_result_(Colour::Faint, closing_line(ending, answers)) + '\n');
}

void Printer::on_verdict(const api::Verdict& verdict) {
  shows_progress_ ? wipe_progress() : leave_echo_behind();
  write_verdict(verdict);
}

void Printer::write_verdict(const api::Verdict& verdict) {
  write_out(paint_result_(colour_of(verdict.kind), verdict.text) + '\n');
  write_explanation(verdict);
}

void Printer::write_explanation(const api::Verdict& verdict) {
  for (const std::string& line : verdict.explanation) write_out("  " + line + '\n');
}

void Printer::on_progress(const api::Progress& progress) {
  if (progress.seconds < kPatientSeconds || !is_screen(STDERR_FILENO)) return;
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

}  // namespace valley::cli
