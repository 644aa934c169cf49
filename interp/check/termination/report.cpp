#include "interp/check/termination/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "interp/check/wording.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kLineWidth = 100;
constexpr std::size_t kMostStepsShown = 12;
constexpr std::size_t kMostCallsShown = 4;
constexpr std::size_t kMostDoubtsShown = 12;

void add_wrapped(const std::vector<std::string>& phrases, std::vector<std::string>& lines) {
  for (std::size_t i = 0; i < phrases.size(); ++i) {
    if (i > 0) lines.back() += ',';
    if (i == 0 || lines.back().size() + phrases[i].size() > kLineWidth) lines.emplace_back(" ");
    lines.back() += " " + phrases[i];
  }
}

/// Explains the names in the parameters of orders that the user did not write.
void add_legend(const std::vector<Reason>& reasons, std::vector<std::string>& lines) {
  constexpr std::array<std::pair<const char*, const char*>, 5> kNames{
      {{"#", "`f#` is a call of `f`"},
       {".if", "`f.if1` is its first `if`"},
       {".let", "`f.let1` is its first `let`"},
       {".test", "`f.test1` is its first condition"},
       {"literal", "`literal` is any number or character"}}};
  std::string all;
  for (const Reason& reason : reasons) all += fmt::format("{}", fmt::join(reason.phrases, " "));
  std::vector<std::string_view> used;
  for (const auto& [sign, meaning] : kNames) {
    if (all.find(sign) != std::string::npos) used.emplace_back(meaning);
  }
  if (!used.empty()) lines.push_back(fmt::format("(for a function `f`: {})", fmt::join(used, ", ")));
}

/// Functions that end for the same reason share a line.
void add_reasons(const System& system, const std::vector<Reason>& reasons, std::vector<std::string>& lines) {
  std::vector<Reason> merged;
  std::map<std::string, std::size_t> places;
  for (const Reason& reason : reasons) {
    // The calls and the extended rules of a sum often end by one order.
    if (std::ranges::count(merged, reason) > 0 && reason.text.starts_with("every rule")) continue;
    const bool can_share = reason.phrases.empty() && reason.text.starts_with("each cycle");
    const std::size_t place = can_share ? places.try_emplace(reason.text, merged.size()).first->second : merged.size();
    if (place == merged.size()) merged.push_back({{}, reason.text, reason.phrases});
    merged[place].functions.insert(merged[place].functions.end(), reason.functions.begin(), reason.functions.end());
  }
  for (const Reason& reason : merged) {
    const std::vector<std::string> names = names_of_owners(system, reason.functions);
    lines.push_back((names.empty() ? "" : quoted_list(names) + ": ") + reason.text +
                    (reason.phrases.empty() ? "" : ":"));
    add_wrapped(reason.phrases, lines);
  }
  if (reasons.empty()) lines.emplace_back("no call can lead to itself again");
  const auto has_phrases = [](const Reason& reason) { return !reason.phrases.empty(); };
  if (system.source().notation == Notation::Valley && std::ranges::any_of(reasons, has_phrases))
    add_legend(reasons, lines);
}

void add_loop(const System& system, const Doubt& doubt, Finding& finding) {
  const Loop& loop = *doubt.loop;
  const Rule& rule = system.rules()[loop.rule];
  std::vector<Term> terms = loop.terms;
  terms.push_back(loop.again);
  const Wording text(system, terms, rule.left == terms[0] ? std::span(rule.variables) : std::span<const Variable>());
  std::vector<std::string>& lines = finding.explanation;
  finding.witnesses.push_back(text(terms[0]));
  lines.push_back(fmt::format("{} leads to {}, and so on without end:", text.quoted(terms[0]),
                              loop.again == terms[0] ? "itself" : text.quoted(loop.again)));
  for (std::size_t i = 0; i < loop.terms.size() && loop.terms.size() > 1; ++i) {
    const bool is_shown = i < kMostStepsShown || i + 1 == loop.terms.size();
    if (is_shown) lines.push_back((i == 0 ? "     " : "  -> ") + text(loop.terms[i]));
    if (i == kMostStepsShown && !is_shown) lines.emplace_back("  -> ...");
  }
  if (loop.is_in_condition)
    lines.push_back(fmt::format("  testing a condition asks for the value of {}", text.quoted(loop.again)));
  if (loop.is_chosen) lines.emplace_back("  a variable that the left side does not bind may stand for any term");
}

void add_doubt(const System& system, const Doubt& doubt, std::vector<std::string>& lines) {
  const std::string names = quoted_list(names_of_owners(system, doubt.functions));
  if (doubt.kind == Doubt::Kind::SelfApplication)
    return lines.push_back(
        fmt::format("by way of {}, a function can be given itself, and so loop with no recursion", names));
  if (doubt.kind == Doubt::Kind::Callback)
    return lines.push_back(fmt::format("a function that is passed to {} may call it back without end", names));
  if (doubt.kind == Doubt::Kind::Search) {
    return lines.push_back(fmt::format("{} is in doubt: the search for the new variables of {} may not end", names,
                                       quoted_rule(system, doubt.calls[0].first)));
  }
  std::vector<std::string> calls;
  for (const auto& [rule, call] : doubt.calls) {
    std::string text = Wording(system, {&call, 1}, system.rules()[rule].variables)(call);
    if (!system.program().is_standard(system.rules()[rule].span) || doubt.calls.size() == 1)
      calls.push_back(std::move(text));
    if (calls.size() == kMostCallsShown) break;
  }
  const bool is_one = names_of_owners(system, doubt.functions).size() == 1;
  lines.push_back(fmt::format(
      "{} {} in doubt{}", names, is_one ? "is" : "are",
      calls.empty() ? "" : fmt::format(": nothing was found that gets smaller on the way to {}", quoted_list(calls))));
}

bool counts(const System& system, const Doubt& doubt) {
  const auto computes = [&](Term part) { return system.is_arithmetic(part); };
  return std::ranges::any_of(doubt.calls, [&](const auto& entry) {
    return entry.second && std::ranges::any_of(entry.second.arguments(), computes);
  });
}

/// Says who else is affected, and who is not.
void add_others(const System& system, const Termination& termination, Finding& finding) {
  std::vector<std::string> callers = names_of_owners(system, termination.in_doubt.members());
  std::erase_if(callers, [&](const std::string& name) { return std::ranges::count(finding.functions, name) > 0; });
  if (!callers.empty())
    finding.explanation.push_back(
        fmt::format("{} {} on that", quoted_list(callers), callers.size() == 1 ? "depends" : "depend"));
  std::vector<SymbolId> sound = system.symbols();
  std::erase_if(sound, [&](SymbolId id) {
    return system.rules_of(id).empty() || system.is_lifted(id) || system.program().is_standard(id) ||
           termination.in_doubt.contains(id);
  });
  const std::vector<std::string> names = names_of_owners(system, sound);
  if (!names.empty())
    finding.explanation.push_back(
        fmt::format("{} {}", quoted_list(names), names.size() == 1 ? "terminates" : "terminate"));
}

}  // namespace

Finding report_termination(System& system, const Termination& termination) {
  Finding finding{.property = Property::Termination};
  if (termination.holds()) {
    finding.answer = Answer::Yes;
    add_reasons(system, termination.reasons, finding.explanation);
    return finding;
  }
  std::vector<Doubt> doubts = termination.doubts;
  std::stable_partition(doubts.begin(), doubts.end(), [](const Doubt& doubt) { return doubt.loop.has_value(); });
  finding.answer = doubts[0].loop ? Answer::No : Answer::Unknown;
  if (finding.answer == Answer::Unknown || termination.limit == Limit::Interrupt) finding.limit = termination.limit;
  std::vector<SymbolId> culprits;
  for (std::size_t i = 0; i < doubts.size(); ++i) {
    culprits.insert(culprits.end(), doubts[i].functions.begin(), doubts[i].functions.end());
    if (i < kMostDoubtsShown)
      doubts[i].loop ? add_loop(system, doubts[i], finding) : add_doubt(system, doubts[i], finding.explanation);
  }
  finding.functions = names_of_owners(system, culprits);
  if (doubts.size() > kMostDoubtsShown)
    finding.explanation.push_back(fmt::format("in all, {} are in doubt", quoted_list(finding.functions)));
  if (std::ranges::any_of(doubts, [&](const Doubt& doubt) { return !doubt.loop && counts(system, doubt); })) {
    finding.explanation.emplace_back(
        "counting needs a bound that cannot be passed, such as `n <= 0` in place of `n == 0`");
  }
  add_others(system, termination, finding);
  if (doubts[0].loop && system.source().notation == Notation::Valley) {
    finding.explanation.emplace_back("evaluation is lazy, so it still ends where no endless part is needed");
  }
  return finding;
}

}  // namespace valley::check
