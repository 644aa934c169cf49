#include "interp/check/confluence.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "interp/check/closedness.hpp"
#include "interp/check/divergence.hpp"
#include "interp/check/wording.hpp"

namespace valley::check {
namespace {

using Rules = std::vector<RuleId>;

/// Theorem 10.10 needs conditions that rewrite a term to a normal form. For a join of two terms it is false.
bool is_normal(const System& system, const Rule& rule) {
  const auto is_fit = [&](const Condition& condition) {
    if (system.source().condition_type == ConditionType::SemiEquational) return true;
    return condition.kind == Condition::Kind::Match && system.is_pattern(condition.left);
  };
  const bool has_theory = has_subterm(rule.left, [&](Term part) { return system.has_theory(part); });
  return !has_theory && is_linear(rule.left) && !searches(rule) && has_fresh_patterns(rule) &&
         std::ranges::all_of(rule.conditions, is_fit);
}

class ConfluenceCheck {
 public:
  ConfluenceCheck(Analysis& analysis, const std::function<const Termination&()>& termination)
      : analysis_(analysis),
        system_(analysis.system),
        overlaps_(analysis.overlaps()),
        termination_(termination),
        all_(system_.all_rules()) {}

  Finding run() {
    if (const auto divergence = find_divergence(analysis_, false)) return refuted(*divergence);
    std::vector<std::string> reasons;
    if (overlaps_.unexamined.empty() && !system_.has_bare_associativity()) {
      if (const auto reason = reason_for(all_)) reasons = {"the rules " + *reason};
      if (reasons.empty()) reasons = by_commuting_parts();
      if (reasons.empty()) reasons = by_disjoint_parts();
    }
    if (!reasons.empty()) return {Property::Confluence, Answer::Yes, std::move(reasons)};
    if (const auto divergence = find_divergence(analysis_, true)) return refuted(*divergence);
    return in_doubt();
  }

 private:
  template <typename Test>
  bool all_of(const Rules& rules, const Test& test) const {
    return std::ranges::all_of(rules, [&](RuleId id) { return test(system_.rules()[id]); });
  }

  bool are_unconditional(const Rules& rules) const {
    return !system_.has_theories() && all_of(rules, [](const Rule& rule) {
      return rule.conditions.empty() && !rule.otherwise && !searches(rule);
    });
  }

  std::vector<const Overlap*> overlaps_within(const Rules& rules) const {
    std::vector<const Overlap*> within;
    for (const Overlap& overlap : overlaps_.real) {
      if (std::ranges::binary_search(rules, overlap.outer)) within.push_back(&overlap);
    }
    return within;
  }

  bool terminates(const Rules& rules) {
    if (rules.size() == all_.size() || termination_().holds()) return termination_().holds();
    const auto is_cleared = [&](RuleId id) { return !termination_().in_doubt.contains(system_.head_of(id)); };
    return std::ranges::all_of(rules, is_cleared) || prove_termination(analysis_, rules, Effort::Brief).holds();
  }

  /// Of rules that hold all that they call. It completes "the rules ...".
  std::optional<std::string> reason_for(const Rules& rules) {
    const std::vector<const Overlap*> overlaps = overlaps_within(rules);
    if (overlaps.empty() && all_of(rules, [&](const Rule& rule) { return is_normal(system_, rule); }))
      return "are orthogonal";
    const bool all_join = std::ranges::all_of(overlaps, &Overlap::joins);
    if (all_join && all_of(rules, [&](const Rule& rule) { return has_stable_conditions(system_, rule); }) &&
        terminates(rules)) {
      const char* modulo = system_.has_theories() ? " modulo their axioms" : "";
      if (overlaps.empty()) return fmt::format("terminate{}, and no two of them disagree on a term", modulo);
      return fmt::format("terminate{}, and {}", modulo,
                         overlaps.size() == 1 ? "their one critical pair joins"
                                              : fmt::format("all {} critical pairs join", overlaps.size()));
    }
    if (overlaps.empty() && is_noetherian_overlay(rules))
      return "take no endless series of steps, and overlap at most trivially at the root";
    const auto criterion = are_unconditional(rules) ? closedness_of(analysis_, rules, overlaps) : std::nullopt;
    return criterion ? std::optional("are " + std::string(*criterion)) : std::nullopt;
  }

  /// Theorem 9.3, for which the testing of conditions need not end.
  bool is_noetherian_overlay(const Rules& rules) {
    const auto is_fit = [&](const Rule& rule) {
      const auto is_join = [&](const Condition& condition) {
        return condition.kind == Condition::Kind::Join ||
               (condition.kind == Condition::Kind::Match && condition.left.is_ground());
      };
      return !rule.otherwise && Bound(rule.left).covers(rule.right) && has_stable_conditions(system_, rule) &&
             std::ranges::all_of(rule.conditions, is_join) &&
             std::ranges::all_of(rule.left.arguments(), [&](Term part) { return system_.is_pattern(part); });
    };
    if (overlaps_.excluded > 0 || system_.has_theories() || are_unconditional(rules) || !all_of(rules, is_fit))
      return false;
    return prove_termination(analysis_, rules, Effort::Brief, Conditions::Ignored).holds();
  }

  /// Left-linear systems that do not overlap each other commute (Raoult and Vuillemin, 1980), so if both are
  /// confluent, their union is.
  std::vector<std::string> by_commuting_parts() {
    SymbolSet heads;
    for (const Overlap& overlap : overlaps_.real) heads.insert(system_.head_of(overlap.outer));
    const Rules core = system_.rules_headed_by(system_.callees(std::move(heads)));
    if (core.empty() || core.size() == all_.size() ||
        !all_of(all_, [&](const Rule& rule) { return is_normal(system_, rule); }))
      return {};
    const auto is_apart = [&](RuleId id) {
      const auto is_pattern = [&](Term part) { return system_.is_pattern(part); };
      return std::ranges::binary_search(core, id) ||
             std::ranges::all_of(system_.rules()[id].left.arguments(), is_pattern);
    };
    const auto reason =
        are_unconditional(all_) && std::ranges::all_of(all_, is_apart) ? reason_for(core) : std::nullopt;
    if (!reason) return {};
    return {fmt::format("the rules of {} {}", functions_in(core), *reason),
            "the other rules are orthogonal, and commute with these, since all are left-linear"};
  }

  /// Confluence is modular (Toyama, 1987).
  std::vector<std::string> by_disjoint_parts() {
    const auto is_built_in = [&](SymbolId symbol) { return system_[symbol].builtin != Builtin::None; };
    if (!are_unconditional(all_) || std::ranges::any_of(system_.symbols(), is_built_in)) return {};
    const std::vector<Rules> parts = disjoint_parts();
    std::vector<std::string> reasons{fmt::format("the rules fall into {} parts that share no symbol", parts.size())};
    for (const Rules& part : parts) {
      const auto reason = parts.size() > 1 ? reason_for(part) : std::nullopt;
      if (!reason) return {};
      reasons.push_back(fmt::format("those of {} {}", functions_in(part), *reason));
    }
    return reasons;
  }

  std::vector<Rules> disjoint_parts() const {
    std::vector<Rules> parts;
    SymbolSet placed;
    for (const Rule& rule : system_.rules()) {
      if (placed.contains(rule.left.symbol())) continue;
      SymbolSet linked(rule.left.symbol());
      for (std::size_t size = 0; size != linked.members().size();) {
        size = linked.members().size();
        system_.tick(system_.symbols().size());
        linked = system_.callers(system_.callees(std::move(linked)));
      }
      placed.insert_all(linked);
      parts.push_back(system_.rules_headed_by(linked));
    }
    return parts;
  }

  std::vector<std::string> names_of(const Rules& rules) const {
    std::vector<SymbolId> heads;
    for (const RuleId rule : rules) heads.push_back(system_.head_of(rule));
    return names_of_owners(system_, heads);
  }
  std::string functions_in(const Rules& rules) const { return quoted_list(names_of(rules)); }

  Finding refuted(const Divergence& divergence) const {
    const auto& [peak, first, second, rules, names] = divergence;
    const Wording text(system_, {{peak, first, second}}, names);
    Finding finding{Property::Confluence, Answer::No, {}, names_of(rules), {text(peak), text(first), text(second)}};
    finding.explanation.push_back(fmt::format("{} rewrites to {} and to {}, which cannot join", text.quoted(peak),
                                              text.quoted(first), text.quoted(second)));
    if (rules.size() == 2 && rules[0] != rules[1]) {
      for (const RuleId rule : rules) finding.explanation.push_back("  " + quoted_rule(system_, rule));
    }
    return finding;
  }

  Finding in_doubt() {
    constexpr std::size_t kMostShown = 4;
    Finding finding{.property = Property::Confluence};
    Rules doubtful = overlaps_.unexamined;
    for (const RuleId id : doubtful)
      finding.explanation.push_back(fmt::format("the overlaps of {} could not all be found", quoted_rule(system_, id)));
    for (const Overlap& overlap : overlaps_.real) {
      if (overlap.joins) continue;
      doubtful.push_back(overlap.outer);
      if (doubtful.size() <= kMostShown) finding.explanation.push_back(describe(overlap));
    }
    if (doubtful.empty()) {
      std::ranges::copy_if(all_, std::back_inserter(doubtful),
                           [&](RuleId id) { return !is_normal(system_, system_.rules()[id]); });
      for (const Overlap& overlap : overlaps_.real) doubtful.push_back(overlap.outer);
      finding.limit = termination_().limit;
      finding.explanation.push_back(fmt::format(
          "every critical pair joins, but for the rules of {} that is enough only if {}", functions_in(doubtful),
          termination_().holds() ? "their conditions match data" : "all rules terminate"));
    }
    finding.functions = names_of(doubtful);
    return finding;
  }

  std::string describe(const Overlap& overlap) const {
    const CriticalPair& pair = overlap.pair;
    if (overlap.is_of_solutions)
      return fmt::format("the conditions of {} may have several solutions", quoted_rule(system_, overlap.outer));
    const Wording text(system_, {{pair.peak, pair.outer, pair.inner}}, names_in(system_, overlap));
    return fmt::format("{} {} to {} and to {}, which are not shown to join", text.quoted(pair.peak),
                       pair.conditions.empty() ? "rewrites" : "may rewrite", text.quoted(pair.outer),
                       text.quoted(pair.inner));
  }

  Analysis& analysis_;
  System& system_;
  const Overlaps& overlaps_;
  const std::function<const Termination&()>& termination_;
  Rules all_;
};

}  // namespace

Finding check_confluence(Analysis& analysis, const std::function<const Termination&()>& termination) {
  return ConfluenceCheck(analysis, termination).run();
}

SymbolSet not_confluent(Analysis& analysis, const SymbolSet& not_terminating) {
  System& system = analysis.system;
  SymbolSet irregular = analysis.overlaps().overlapping;
  SymbolSet doubtful = analysis.overlaps().ambiguous;
  for (RuleId id = 0; id < system.rules().size(); ++id) {
    if (!is_normal(system, system.rules()[id])) irregular.insert(system.head_of(id));
  }
  for (const SymbolId symbol : system.callers(std::move(irregular)).members()) {
    if (not_terminating.contains(symbol)) doubtful.insert(symbol);
  }
  return system.callers(std::move(doubtful));
}

}  // namespace valley::check
