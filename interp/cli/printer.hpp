// Results as text: values, answers and verdicts on standard output, all else on standard error.
#pragma once

#include "interp/api/valley.hpp"

namespace valley::cli {

class Printer : public api::Listener {
 public:
  void on_message(const api::Message& message) override;
  void on_value(const api::Value& value) override;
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
  void wipe_progress();

  bool shows_progress_ = false;
};

/// Runs the program's statements, showing results as they come. Gives the exit status.
int run_and_print(api::Program& program, api::Settings settings, Printer& printer);

}  // namespace valley::cli
