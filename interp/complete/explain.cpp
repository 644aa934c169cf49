// Verdicts, and what stands under them, as text.
#include <fmt/core.h>

#include <algorithm>

#include "interp/complete/prover.hpp"
#include "lang/program/show.hpp"

namespace valley::prover {
namespace {

constexpr std::size_t kShownWhenUnfinished = 20;
constexpr std::size_t kLongestOrder = 2000;

/// Unlike `count_of`, it writes none as `0`.
std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace

std::string stopped_at(Limit limit) {
  switch (limit) {
    case Limit::Steps: return "stopped at the step limit";
    case Limit::Memory: return "stopped at the memory limit";
    case Limit::Interrupt: return "interrupted";
    case Limit::Loop:
    case Limit::Time: break;
  }
  return "stopped at the time limit";
}

std::string verdict_line(const Completion& completion) {
  const std::string rules = counted(completion.rules.size(), "rule");
  switch (completion.verdict) {
    case Completion::Verdict::Convergent: return "convergent: " + rules;
    case Completion::Verdict::GroundConvergent:
      return fmt::format("ground convergent: {}, {}", rules, counted(completion.equations.size(), "equation"));
    case Completion::Verdict::Saturated:
      return "saturated: " +
             counted(completion.rules.size() + completion.equations.size() + completion.clauses.size(), "clause");
    case Completion::Verdict::Unknown: break;
  }
  return "unknown";
}

std::string verdict_line(const Judgement& judgement) {
  if (judgement.verdict == Judgement::Verdict::Unknown) return "unknown";
  return judgement.verdict == Judgement::Verdict::Proved ? "proved" : "disproved";
}

std::vector<std::string> explain(const Program& program, const Completion& completion) {
  std::vector<std::string> lines;
  if (completion.limit) lines.push_back(stopped_at(*completion.limit));
  const auto list = [&](const std::vector<Rule>& all, std::string_view noun, const auto& show_one) {
    const bool is_finished = completion.verdict != Completion::Verdict::Unknown;
    const std::size_t shown = is_finished ? all.size() : std::min(all.size(), kShownWhenUnfinished);
    for (const Rule& rule : std::span(all).first(shown)) lines.push_back(show_one(program, rule));
    if (shown < all.size()) lines.push_back("and " + counted(all.size() - shown, fmt::format("more {}", noun)));
  };
  list(completion.rules, "rule", show_rule);
  list(completion.equations, "equation", show_equation);
  list(completion.clauses, "clause", show_equation);
  const bool has_clauses = !completion.rules.empty() || !completion.equations.empty() || !completion.clauses.empty();
  if (has_clauses && completion.order.size() <= kLongestOrder) lines.push_back("with order " + completion.order);
  lines.insert(lines.end(), completion.hints.begin(), completion.hints.end());
  return lines;
}

std::vector<std::string> explain(const Program& program, const Statement& claim, const Judgement& judgement) {
  if (judgement.proof) return show_proof(program, *judgement.proof);
  std::vector<std::string> lines;
  if (judgement.limit) lines.push_back(stopped_at(*judgement.limit));
  if (judgement.normal_forms) {
    lines = {"the sides have distinct normal forms in a saturated system",
             "left:  " + show(program, judgement.normal_forms->left, claim.variables),
             "right: " + show(program, judgement.normal_forms->right, claim.variables)};
  } else if (judgement.verdict == Judgement::Verdict::Disproved) {
    lines = {"the clauses are saturated, and no goal is reached"};
  }
  lines.insert(lines.end(), judgement.hints.begin(), judgement.hints.end());
  return lines;
}

}  // namespace valley::prover
