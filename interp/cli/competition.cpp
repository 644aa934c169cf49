#include "interp/cli/competition.hpp"

#include <fmt/core.h>

#include "interp/cli/output.hpp"

namespace valley::cli {
namespace {

using Kind = api::Verdict::Kind;
using Question = api::Verdict::Question;

std::string_view szs_status(const api::Verdict& verdict) {
  const bool has_conjecture = verdict.question == Question::Conjecture;
  if (verdict.kind == Kind::Proved) return has_conjecture ? "Theorem" : "Unsatisfiable";
  if (verdict.kind == Kind::Disproved) return has_conjecture ? "CounterSatisfiable" : "Satisfiable";
  switch (verdict.limit.value_or(api::Ending::Exhausted)) {
    case api::Ending::TimeLimit: return "Timeout";
    case api::Ending::MemoryLimit: return "MemoryOut";
    case api::Ending::StepLimit: return "ResourceOut";
    case api::Ending::Interrupted: return "User";
    default: return "GaveUp";
  }
}

std::string_view plain_answer(Kind kind) {
  if (kind == Kind::Yes || kind == Kind::Convergent) return "YES";
  return kind == Kind::No ? "NO" : "MAYBE";
}

}  // namespace

void CompetitionPrinter::write_status(std::string_view status) const {
  write_out(fmt::format("% SZS status {} for {}\n", status, problem_));
}

void CompetitionPrinter::write_verdict(const api::Verdict& verdict) {
  if (verdict.question != Question::Conjecture && verdict.question != Question::Contradiction) {
    write_out(fmt::format("{}\n  {}\n", plain_answer(verdict.kind), verdict.text));
    return write_explanation(verdict);
  }
  write_status(szs_status(verdict));
  const bool has_proof = verdict.kind == Kind::Proved;
  if (has_proof) write_out(fmt::format("% SZS output start Proof for {}\n", problem_));
  write_explanation(verdict);
  if (has_proof) write_out(fmt::format("% SZS output end Proof for {}\n", problem_));
}

}  // namespace valley::cli
