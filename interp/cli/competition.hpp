// Verdicts as competitions want them: a status of the SZS ontology for a proof, and else YES, NO or MAYBE.
#pragma once

#include <string>
#include <utility>

#include "interp/cli/printer.hpp"

namespace valley::cli {

class CompetitionPrinter : public Printer {
 public:
  explicit CompetitionPrinter(std::string problem) : problem_(std::move(problem)) {}

  void note_bad_input() override { write_status("InputError"); }

 protected:
  void write_verdict(const api::Verdict& verdict) override;

 private:
  void write_status(std::string_view status) const;

  std::string problem_;
};

}  // namespace valley::cli
