#include "interp/check/exhaustiveness.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "interp/check/functionals.hpp"
#include "interp/check/termination/termination.hpp"
#include "interp/check/wording.hpp"

namespace valley::check {
namespace {

/// Complementary conditions cover a case only if testing them ends.
std::vector<Coverage> coverage_given_termination(Analysis& analysis) {
  std::vector<Coverage> all = analysis.coverage();
  System& system = analysis.system;
  SymbolSet tested;
  for (const Coverage& coverage : all) tested.insert_all(coverage.tested);
  const SymbolSet reached = system.callees(tested);
  const bool applies =
      std::ranges::any_of(reached.members(), [&](SymbolId id) { return system[id].builtin == Builtin::Apply; });
  for (const SymbolId symbol : system.symbols()) {
    if (applies && system[symbol].kind == SymbolKind::Closure) tested.insert(symbol);
  }
  const std::vector<RuleId> rules = system.rules_headed_by(system.callees(std::move(tested)));
  Termination termination = prove_termination(analysis, rules, Effort::Brief);
  if (!termination.holds() && !termination.limit) termination = prove_termination(analysis, rules, Effort::Full);
  if (termination.limit) throw LimitReached(*termination.limit);
  const SymbolSet looping = callers_through_apply(system, termination.in_doubt);
  SymbolSet unreliable = analysis.partial();
  unreliable.insert_all(looping);
  for (Coverage& coverage : all) {
    if (coverage.tested.meets(looping))
      coverage = coverage_of(system, analysis.stepper, analysis.engine, coverage.function, unreliable);
  }
  return all;
}

std::string describe_gap(const System& system, SymbolId function, const Gap& gap) {
  std::string text = show_pattern(system, gap.pattern);
  std::vector<std::string> remarks;
  if (gap.example && gap.is_partly_covered && gap.example != gap.pattern)
    remarks.push_back("such as " + show_pattern(system, gap.example));
  if (system.is_lifted(function)) remarks.push_back("in " + quoted_list(names_of_owners(system, {&function, 1})));
  if (!system.is_lifted(function) && system.program().is_standard(function))
    remarks.emplace_back("of a standard module");
  for (std::size_t i = 0; i < remarks.size(); ++i) text += (i == 0 ? "    # " : ", ") + remarks[i];
  return "  " + text;
}

}  // namespace

Finding check_exhaustiveness(Analysis& analysis) {
  const System& system = analysis.system;
  Finding finding{.property = Property::Exhaustiveness};
  std::vector<std::string> missing;
  std::vector<std::string> doubtful;
  std::vector<SymbolId> faulty;
  std::vector<Coverage> all = coverage_given_termination(analysis);
  std::stable_partition(all.begin(), all.end(),
                        [&](const Coverage& one) { return !system.program().is_standard(one.function); });
  for (const Coverage& coverage : all) {
    for (const Gap& gap : coverage.gaps) {
      (gap.example ? missing : doubtful).push_back(describe_gap(system, coverage.function, gap));
      if (gap.example)
        finding.witnesses.push_back(show_pattern(system, gap.is_partly_covered ? gap.example : gap.pattern));
    }
    if (coverage.is_cut_short)
      doubtful.push_back("  further cases of " + quoted_list(names_of_owners(system, {&coverage.function, 1})));
    if (coverage.is_cut_short || !coverage.gaps.empty()) faulty.push_back(coverage.function);
  }
  finding.answer = !missing.empty() ? Answer::No : !doubtful.empty() ? Answer::Unknown : Answer::Yes;
  finding.functions = names_of_owners(system, faulty);
  std::vector<std::string>& lines = finding.explanation;
  if (finding.answer == Answer::Yes) lines.emplace_back("some rule applies to every call on data values");
  if (!missing.empty()) lines.emplace_back("no rule applies to:");
  lines.insert(lines.end(), missing.begin(), missing.end());
  if (!doubtful.empty()) lines.emplace_back("it is not shown that some rule always applies to:");
  lines.insert(lines.end(), doubtful.begin(), doubtful.end());
  if (const auto dividing = names_of_owners(system, analysis.dividing().members()); !dividing.empty()) {
    lines.push_back(fmt::format("`div` and `mod` are stuck on a zero divisor, which is not ruled out in {}",
                                quoted_list(dividing)));
  }
  return finding;
}

}  // namespace valley::check
