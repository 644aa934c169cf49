#include "interp/check/divergence.hpp"

#include <algorithm>

#include "interp/check/orthogonality.hpp"
#include "interp/check/values.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kReductsOfAPeak = 40;
constexpr std::size_t kReductsOfAResult = 12;
constexpr std::size_t kInstancesPerRule = 12;
/// In the units of a Meter, for each of the three sources of peaks.
constexpr std::uint64_t kDivergenceWork = 1'500'000;

class DivergenceFinder {
 public:
  explicit DivergenceFinder(Analysis& analysis)
      : analysis_(analysis), system_(analysis.system), stepper_(analysis.stepper) {}

  std::optional<Divergence> from_overlaps(bool are_joining) {
    start();
    for (const Overlap& overlap : analysis_.overlaps().real) {
      if (overlap.joins != are_joining || system_.is_built_in(overlap.outer) || is_spent()) continue;
      const auto diverges = [&](Term peak) { return is_spent() || examine(peak); };
      if (!overlap.is_of_solutions) find_peak(analysis_, overlap, diverges);
      if (!found_ && !overlap.pair.conditions.empty()) {
        Values(system_).find_instance({&overlap.pair.peak, 1}, {}, kInstancesPerRule, [&](const Substitution& values) {
          return is_spent() || solve(values.apply(system_.terms(), overlap.pair.peak));
        });
      }
      if (found_) return located({overlap.outer, overlap.inner}, names_in(system_, overlap));
    }
    return std::nullopt;
  }

  /// Only from the rules that `is_wanted`.
  std::optional<Divergence> from_left_sides(bool with_calls, const std::function<bool(const Rule&)>& is_wanted) {
    start();
    for (RuleId id = 0; id < system_.rules().size() && !is_spent(); ++id) {
      const Rule& rule = system_.rules()[id];
      if (!is_wanted(rule) || system_.is_lifted(rule.left.symbol())) continue;
      const auto diverges = [&](const Substitution& values) {
        const Term peak = system_.modulo().canonical(values.apply(system_.terms(), rule.left));
        return is_spent() || examine(peak) || (!with_calls && solve(peak));
      };
      if (!diverges({})) Values(system_, with_calls).find_instance({&rule.left, 1}, {}, kInstancesPerRule, diverges);
      if (found_) return located({id}, rule.variables);
    }
    return std::nullopt;
  }

 private:
  struct Result {
    Term term;
    Reducts reducts;
    /// With constants for its variables.
    Term cap;
  };

  void start() { limit_ = system_.meter().work() + kDivergenceWork; }
  bool is_spent() const { return system_.meter().work() > limit_; }

  std::optional<Divergence> located(std::vector<RuleId> rules, std::vector<Variable> names) {
    found_->rules = std::move(rules);
    found_->names = std::move(names);
    return found_;
  }

  Term frozen(Term term) {
    return map_variables(system_.terms(), term, [&](Term variable) {
      while (constants_.size() <= variable.variable()) {
        constants_.push_back(system_.terms().apply(system_.add_symbol({.name = "_", .kind = SymbolKind::Constructor})));
      }
      return constants_[variable.variable()];
    });
  }

  bool examine(Term peak) {
    std::vector<Term> reducts;
    for (const Term reduct : stepper_.anywhere(peak).terms) {
      if (const Term normal = stepper_.simplify(reduct); !stepper_.ran_dry()) reducts.push_back(normal);
      if (reducts.size() == kReductsOfAResult) break;
    }
    for (const Term reduct : stepper_.all(peak, kReductsOfAPeak).terms) reducts.push_back(reduct);
    std::vector<Result> results;
    for (const Term reduct : reducts) {
      if (std::ranges::count(results, reduct, &Result::term) > 0 || is_spent()) continue;
      Result result{reduct, stepper_.all(reduct, kReductsOfAResult), stepper_.capper().cap(frozen(reduct))};
      // Two copies of one `if` or lambda are different symbols, but not different results.
      const auto is_lifted = [&](Term part) { return part.is_application() && system_.is_lifted(part.symbol()); };
      const auto stays_lifted = [&](Term term) {
        return has_subterm(term, is_lifted) && stepper_.anywhere(term).terms.empty();
      };
      if (has_subterm(result.cap, is_lifted) || std::ranges::any_of(result.reducts.terms, stays_lifted)) continue;
      const auto other =
          std::ranges::find_if(results, [&](const Result& earlier) { return cannot_join(earlier, result); });
      if (other != results.end() && infer_types(system_, {&peak, 1})) {
        found_ = {peak, other->term, reduct};
        return true;
      }
      results.push_back(std::move(result));
    }
    return false;
  }

  bool cannot_join(const Result& a, const Result& b) {
    if (a.reducts.is_complete && b.reducts.is_complete) return !a.reducts.meets(b.reducts);
    return !may_unify(system_, a.cap, b.cap);
  }

  bool solve(Term call) {
    if (const auto values = analysis_.engine.two_values(call)) found_ = {call, values->first, values->second};
    return found_.has_value();
  }

  Analysis& analysis_;
  System& system_;
  Stepper& stepper_;
  std::uint64_t limit_ = 0;
  std::vector<Term> constants_;
  std::optional<Divergence> found_;
};

}  // namespace

std::optional<Divergence> find_divergence(Analysis& analysis, bool is_thorough) {
  DivergenceFinder finder(analysis);
  if (auto found = finder.from_overlaps(false)) return found;
  // The two rules of `?` come last, so that a use of it is shown if one diverges.
  const System& system = analysis.system;
  const SymbolSet choosing = system.callers(SymbolSet(builtin::kChoice));
  const auto is_own_choice = [&](const Rule& rule) {
    return choosing.contains(rule.left.symbol()) && !system.program().is_standard(rule.left.symbol());
  };
  if (auto found = finder.from_left_sides(false, is_own_choice)) return found;
  if (auto found = finder.from_left_sides(false, [](const Rule& rule) { return rule.left.is(builtin::kChoice); }))
    return found;
  if (!is_thorough) return std::nullopt;
  if (auto found = finder.from_overlaps(true)) return found;
  return finder.from_left_sides(true, [](const Rule& rule) {
    return !is_linear(rule.left) || !rule.conditions.empty() || rule.left.is_ground();
  });
}

}  // namespace valley::check
