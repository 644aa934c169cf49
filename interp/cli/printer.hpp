// Results as text: values, answers and verdicts on standard output, all else on standard error.
#pragma once

#include <unistd.h>

#include "interp/cli/colour.hpp"
#include "interp/cli/reporter.hpp"

namespace valley::cli {

class Printer : public Reporter {
 public:
  void say(std::string_view lines) override;
  void complain(std::string_view text, api::Message::Severity severity) override;
  bool can_stream() const override { return true; }

  void on_value(const api::Value& value) override;
  void on_list_text(std::string_view piece, bool is_last) override;
  void on_stuck_calls(const std::vector<api::StuckCall>& calls) override;
  void on_answer(const api::Answer& answer) override;
  void on_search_end(api::Ending ending, std::uint64_t answers) override;
  void on_verdict(const api::Verdict& verdict) override;
  void on_progress(const api::Progress& progress) override;
  void on_step(std::string_view step) override;
  void on_statistics(const api::Statistics& statistics) override;

 protected:
  virtual void write_verdict(const api::Verdict& verdict);
  static void write_explanation(const api::Verdict& verdict);

 private:
  void write_message(const api::Message& message) override;
  void start_line();
  void wipe_progress();

  Painter paint_result_{STDOUT_FILENO};
  Painter paint_message_{STDERR_FILENO};
  bool shows_progress_ = false;
  bool is_within_list_ = false;
};

}  // namespace valley::cli
