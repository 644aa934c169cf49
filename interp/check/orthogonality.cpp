#include "interp/check/orthogonality.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "interp/check/values.hpp"
#include "interp/check/wording.hpp"
#include "lang/program/axioms.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kMostFaultsShown = 8;
constexpr std::size_t kPeaksTried = 80;
/// In the units of a Meter.
constexpr std::uint64_t kWorkForPeaks = 2'000'000;

class OrthogonalityCheck {
 public:
  explicit OrthogonalityCheck(Analysis& analysis) : analysis_(analysis), system_(analysis.system) {}

  Finding run() {
    const Overlaps& overlaps = analysis_.overlaps();
    for (RuleId id = 0; id < system_.rules().size(); ++id) {
      if (!is_linear(system_.rules()[id].left)) note_repetition(id);
    }
    std::map<std::pair<RuleId, RuleId>, std::vector<const Overlap*>> by_rules;
    for (const Overlap& overlap : overlaps.real) {
      if (!overlap.is_of_solutions) by_rules[std::minmax(overlap.outer, overlap.inner)].push_back(&overlap);
    }
    work_limit_ = system_.meter().work() + kWorkForPeaks;
    for (auto& [rules, between] : by_rules) note_smallest(between);
    for (const RuleId id : overlaps.unexamined) {
      note(doubts_, {id}, fmt::format("the overlaps of {} could not all be found", quoted_rule(system_, id)));
    }
    // Such a rule can give a term two normal forms, each of which meets one of two conditions that seem exclusive.
    for (RuleId id = 0; overlaps.excluded > 0 && id < system_.rules().size(); ++id) {
      if (has_stable_conditions(system_, system_.rules()[id])) continue;
      note(doubts_, {id}, fmt::format("a step can spoil the condition of {}", quoted_rule(system_, id)));
    }
    Finding finding{.answer = faults_.count > 0 ? Answer::No : doubts_.count > 0 ? Answer::Unknown : Answer::Yes};
    const Notes& notes = faults_.count > 0 ? faults_ : doubts_;
    finding.explanation = notes.lines;
    finding.functions = names_of_owners(system_, notes.functions);
    finding.witnesses = std::move(witnesses_);
    if (notes.count > kMostFaultsShown)
      finding.explanation.push_back(fmt::format("and {} more", notes.count - kMostFaultsShown));
    if (finding.answer == Answer::Yes) finding.explanation = {reason(overlaps)};
    return finding;
  }

 private:
  struct Notes {
    std::size_t count = 0;
    std::vector<std::string> lines;
    std::vector<SymbolId> functions;
  };

  static std::string reason(const Overlaps& overlaps) {
    const std::string start = "no left side repeats a variable, and ";
    if (overlaps.trivial == 0 && overlaps.excluded == 0) return start + "no two rules overlap";
    if (overlaps.trivial == 0) return start + "rules overlap only where their conditions exclude each other";
    return start + "rules overlap only where they agree" +
           (overlaps.excluded > 0 ? ", or their conditions exclude each other" : "");
  }

  /// False if it is not shown. Two rules follow the line.
  bool note(Notes& notes, const std::vector<RuleId>& rules, std::string line) {
    for (const RuleId rule : rules) notes.functions.push_back(system_.head_of(rule));
    if (++notes.count > kMostFaultsShown) return false;
    notes.lines.push_back(std::move(line));
    for (std::size_t i = 0; i < rules.size() && rules.size() > 1; ++i)
      notes.lines.push_back("  " + quoted_rule(system_, rules[i]));
    return true;
  }

  void note_repetition(RuleId id) {
    const Rule& rule = system_.rules()[id];
    if (!note(faults_, {id}, fmt::format("{} repeats a variable in its left side", quoted_rule(system_, id)))) return;
    witnesses_.push_back(Wording(system_, {&rule.left, 1}, rule.variables)(rule.left));
  }

  /// Of the overlaps between two rules, one is enough.
  void note_smallest(std::vector<const Overlap*>& between) {
    std::ranges::stable_sort(between, {}, [](const Overlap* overlap) { return overlap->pair.peak.size(); });
    for (const Overlap* overlap : between) {
      if (const Term peak = sure_peak(*overlap)) return note_overlap(*overlap, peak);
    }
    note_overlap(*between.front(), {});
  }

  Term sure_peak(const Overlap& overlap) {
    const bool is_guarded = system_.rules()[overlap.outer].otherwise || system_.rules()[overlap.inner].otherwise;
    if (overlap.pair.conditions.empty() && !is_guarded) return overlap.pair.peak;
    Term peak;
    if (system_.meter().work() < work_limit_)
      find_peak(analysis_, overlap, [&](Term found) { return static_cast<bool>(peak = found); });
    return peak;
  }

  /// `peak` is no term if none was found to which both rules apply.
  void note_overlap(const Overlap& overlap, Term peak) {
    const Term shown = peak ? peak : overlap.pair.peak;
    const Wording text(system_, {&shown, 1}, names_in(system_, overlap));
    if (system_.is_built_in(overlap.outer)) return note_choice();
    const char* form = !peak ? "two rules may apply to {}, for their conditions are not shown to exclude each other:"
                       : overlap.outer == overlap.inner ? "a rule applies to {} in two ways:"
                                                        : "two rules apply to {}:";
    const bool is_shown = note(peak ? faults_ : doubts_, {overlap.outer, overlap.inner},
                               fmt::format(fmt::runtime(form), text.quoted(shown)));
    if (is_shown && peak) witnesses_.push_back(text(peak));
    if (is_shown && overlap.outer == overlap.inner) (peak ? faults_ : doubts_).lines.pop_back();
  }

  void note_choice() {
    std::vector<SymbolId> choosers;
    for (RuleId id = 0; id < system_.rules().size(); ++id) {
      const auto chooses = [](Term term) {
        return has_subterm(term, [](Term part) { return part.is(builtin::kChoice); });
      };
      if (!system_.is_built_in(id) && std::ranges::any_of(terms_of(system_.rules()[id]), chooses))
        choosers.push_back(system_.head_of(id));
    }
    faults_.functions.insert(faults_.functions.end(), choosers.begin(), choosers.end());
    const std::string names = quoted_list(names_of_owners(system_, choosers));
    if (note(faults_, {}, fmt::format("`x ? y` rewrites to `x` and to `y`, and is used by {}", names)))
      witnesses_.emplace_back("x ? y");
  }

  Analysis& analysis_;
  System& system_;
  Notes faults_;
  Notes doubts_;
  std::vector<std::string> witnesses_;
  std::uint64_t work_limit_ = 0;
};

bool applies_within(Analysis& analysis, RuleId rule, Term term) {
  return has_subterm(term, [&](Term part) { return !analysis.stepper.by_rule(rule, part).terms.empty(); });
}

}  // namespace

Finding check_orthogonality(Analysis& analysis) { return OrthogonalityCheck(analysis).run(); }

bool find_peak(Analysis& analysis, const Overlap& overlap, const std::function<bool(Term)>& accept) {
  System& system = analysis.system;
  const auto is_accepted = [&](const Substitution& values) {
    const Term peak = system.modulo().canonical(values.apply(system.terms(), overlap.pair.peak));
    if (analysis.stepper.by_rule(overlap.outer, peak).terms.empty()) return false;
    const auto holds_inner = [&](Term argument) { return applies_within(analysis, overlap.inner, argument); };
    const bool applies =
        (overlap.is_at_root || system.has_theory(peak)) && !analysis.stepper.by_rule(overlap.inner, peak).terms.empty();
    return (applies || (!overlap.is_at_root && std::ranges::any_of(peak.arguments(), holds_inner))) && accept(peak);
  };
  std::vector<Term> hints;
  for (const Condition& condition : overlap.pair.conditions)
    hints.insert(hints.end(), {condition.left, condition.right});
  return is_accepted({}) || Values(system).find_instance({&overlap.pair.peak, 1}, hints, kPeaksTried, is_accepted);
}

}  // namespace valley::check
