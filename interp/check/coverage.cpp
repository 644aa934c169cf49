#include "interp/check/coverage.hpp"

#include <algorithm>
#include <utility>

#include "interp/check/cases.hpp"
#include "interp/check/values.hpp"
#include "lang/program/axioms.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kMostGaps = 20;
constexpr std::size_t kMostLeaves = 200'000;
constexpr std::size_t kExamplesTried = 150;
/// How often a case is split further than the rules of its function ask for.
constexpr int kSpareSplits = 3;

/// Takes a rule's left side apart along a call.
class Applier {
 public:
  Applier(System& system, std::uint32_t& unused) : system_(system), unused_(unused) {}

  std::vector<Condition> run(const Rule& rule, Term call) {
    for (std::size_t i = 0; i < call.arity(); ++i) walk(rule.left[i], call[i]);
    for (const auto& [kind, left, right] : rule.conditions) {
      conditions_.push_back({kind, renamed(left), renamed(right)});
    }
    return std::move(conditions_);
  }

 private:
  void walk(Term pattern, Term subject) {
    system_.tick();
    if (pattern.is_variable()) {
      if (const Term earlier = renaming_[pattern.variable()])
        return conditions_.push_back({Condition::Kind::Join, earlier, subject});
      return renaming_.bind(pattern.variable(), subject);
    }
    if (pattern.is_literal()) return conditions_.push_back({Condition::Kind::Match, pattern, subject});
    if (!subject.is(pattern.symbol())) {
      const Term shell = system_.most_general(pattern.symbol(), unused_);
      conditions_.push_back({Condition::Kind::Match, shell, std::exchange(subject, shell)});
    }
    for (std::size_t i = 0; i < pattern.arity(); ++i) walk(pattern[i], subject[i]);
  }

  Term renamed(Term term) {
    for (const Term variable : variables_of(term)) {
      if (!renaming_[variable.variable()]) renaming_.bind(variable.variable(), system_.terms().variable(unused_++));
    }
    return renaming_.apply(system_.terms(), term);
  }

  System& system_;
  std::uint32_t& unused_;
  Substitution renaming_;
  std::vector<Condition> conditions_;
};

/// How a left side stands to a call on constructors and variables.
struct Fit {
  bool clashes = false;
  /// The first variable of the call where the left side has a constructor, and that constructor.
  Term variable;
  SymbolId constructor{};
};

class Coverer {
 public:
  Coverer(System& system, Stepper& stepper, Engine& engine, const SymbolSet& unreliable)
      : system_(system), stepper_(stepper), engine_(engine), unreliable_(unreliable), tableau_(system, stepper, {}) {}

  Coverage run(SymbolId function) {
    result_.function = function;
    const std::span<const RuleId> rules = system_.rules_of(function);
    std::uint32_t unused = 0;
    const Term call = system_.most_general(function, unused);
    cover(call, {rules.begin(), rules.end()}, kSpareSplits);
    return std::move(result_);
  }

 private:
  void fit(Term pattern, Term subject, Fit& found) {
    system_.meter().tick();
    if (pattern.is_variable() || pattern.is_literal() || found.clashes) return;
    if (!system_.is_builder(pattern.symbol())) {
      found.clashes = true;
    } else if (subject.is_variable()) {
      if (!found.variable) found = {.variable = subject, .constructor = pattern.symbol()};
    } else {
      found.clashes = subject.symbol() != pattern.symbol();
      for (std::size_t i = 0; i < pattern.arity() && !found.clashes; ++i) fit(pattern[i], subject[i], found);
    }
  }

  void cover(Term call, const std::vector<RuleId>& rules, int spare_splits) {
    system_.tick(call.size());
    result_.is_cut_short = result_.is_cut_short || result_.gaps.size() >= kMostGaps || ++leaves_ > kMostLeaves;
    if (result_.is_cut_short) return;
    std::vector<RuleId> fitting;
    Fit first;
    for (const RuleId id : rules) {
      const Rule& rule = system_.rules()[id];
      Fit found;
      for (std::size_t i = 0; i < call.arity(); ++i) fit(rule.left[i], call[i], found);
      if (found.clashes) continue;
      std::uint32_t unused = variable_bound(call);
      if (!found.variable && rule.conditions.empty() && Applier(system_, unused).run(rule, call).empty()) return;
      if (!first.variable) first = found;
      fitting.push_back(id);
    }
    if (!first.variable) return settle(call, fitting, spare_splits);
    split(call, first.variable, system_.builders_of(system_[first.constructor].result.symbol()), fitting, spare_splits);
  }

  void split(Term call, Term variable, const std::vector<SymbolId>& constructors, const std::vector<RuleId>& rules,
             int spare_splits) {
    const auto cover_with = [&](Term value) {
      Substitution choice;
      choice.bind(variable.variable(), value);
      cover(choice.apply(system_.terms(), call), rules, spare_splits);
    };
    for (const SymbolId constructor : constructors) {
      std::uint32_t unused = variable_bound(call);
      const Term value = system_.most_general(constructor, unused);
      if (!system_.modulo().theories().is_ac(constructor)) {
        cover_with(value);
        continue;
      }
      // A sum is some summand and the rest.
      for (const SymbolId other : constructors) {
        if (other != constructor)
          cover_with(system_.terms().apply(constructor, {system_.most_general(other, unused), value[1]}));
      }
    }
  }

  /// No rule of the function asks to split this case any further.
  void settle(Term call, const std::vector<RuleId>& rules, int spare_splits) {
    if (is_always_reducible(call) || cannot_all_fail(call, rules)) return;
    const Term example = stuck_instance(call, rules);
    if (!example && spare_splits > 0 && split_further(call, rules, spare_splits - 1)) return;
    result_.gaps.push_back(
        {call, example, !rules.empty() || has_subterm(call, [&](Term part) { return system_.has_theory(part); })});
  }

  /// By a rule of a constructor, or modulo a theory.
  bool is_always_reducible(Term call) {
    SymbolSet symbols;
    for (const Term argument : call.arguments()) symbols.insert_all(argument);
    const bool has_rules =
        std::ranges::any_of(symbols.members(), [&](SymbolId id) { return !system_.rules_of(id).empty(); });
    return (has_rules || system_.has_theories()) && !stepper_.anywhere(system_.modulo().canonical(call)).terms.empty();
  }

  bool cannot_all_fail(Term call, const std::vector<RuleId>& rules) {
    const auto is_conditional = [&](RuleId id) { return !system_.rules()[id].conditions.empty(); };
    if (std::ranges::none_of(rules, is_conditional)) return false;
    std::uint32_t unused = variable_bound(call);
    std::vector<std::vector<Condition>> guards;
    SymbolSet tested = result_.tested;
    for (const RuleId id : rules) {
      const Rule& rule = system_.rules()[id];
      const std::vector<Term> terms = terms_of(rule);
      const auto is_unreliable = [&](Term term) { return unreliable_.meets(term); };
      if (searches(rule) || !has_fresh_patterns(rule) || std::any_of(terms.begin() + 2, terms.end(), is_unreliable))
        continue;
      std::for_each(terms.begin() + 2, terms.end(), [&](Term term) { tested.insert_all(term); });
      guards.push_back(Applier(system_, unused).run(rule, call));
    }
    Cases cases{{.unused = unused}};
    for (const std::vector<Condition>& guard : guards) cases = tableau_.deny(cases, guard);
    if (cases.empty()) result_.tested = std::move(tested);
    return cases.empty();
  }

  Term stuck_instance(Term call, const std::vector<RuleId>& rules) {
    std::vector<Term> hints;
    for (const RuleId id : rules) {
      const std::vector<Term> terms = terms_of(system_.rules()[id]);
      hints.push_back(terms[0]);
      hints.insert(hints.end(), terms.begin() + 2, terms.end());
    }
    Term example;
    const auto is_example = [&](const Substitution& values) {
      example = system_.modulo().canonical(values.apply(system_.terms(), call));
      const Reducts reducts = stepper_.anywhere(example);
      return reducts.terms.empty() && (reducts.is_complete || engine_.is_stuck(example));
    };
    return Values(system_).find_instance({&call, 1}, hints, kExamplesTried + 3 * rules.size(), is_example) ? example
                                                                                                           : Term();
  }

  /// Splits the outermost variable of a type whose constructors have rules or axioms.
  bool split_further(Term call, const std::vector<RuleId>& rules, int spare_splits) {
    const auto types = infer_types(system_, {&call, 1});
    if (!types) return false;
    std::vector<Term> variables = variables_of(call);
    std::ranges::sort(variables, {}, &Term::variable);
    for (const Term variable : variables) {
      const Term type = (*types)[variable.variable()];
      if (type.is_variable()) continue;
      const std::vector<SymbolId> constructors = system_.builders_of(type.symbol());
      const auto is_special = [&](SymbolId id) {
        return !system_.rules_of(id).empty() || system_[id].theory != Theory::Free || system_.has_theory(call);
      };
      if (std::ranges::none_of(constructors, is_special)) continue;
      split(call, variable, constructors, rules, spare_splits);
      return true;
    }
    return false;
  }

  System& system_;
  Stepper& stepper_;
  Engine& engine_;
  const SymbolSet& unreliable_;
  Tableau tableau_;
  Coverage result_;
  std::size_t leaves_ = 0;
};

}  // namespace

Coverage coverage_of(System& system, Stepper& stepper, Engine& engine, SymbolId function, const SymbolSet& unreliable) {
  return Coverer(system, stepper, engine, unreliable).run(function);
}

std::vector<std::vector<Condition>> failures_before(System& system, const Rule& rule, Term call,
                                                    std::uint32_t& unused) {
  constexpr std::size_t kMostFailures = 30;
  std::vector<std::vector<Condition>> failures;
  for (const RuleId id : system.rules_of(call.symbol())) {
    if (!rule.otherwise || failures.size() == kMostFailures) break;
    const Rule& other = system.rules()[id];
    const bool has_patterns =
        std::ranges::all_of(other.left.arguments(), [&](Term part) { return system.is_pattern(part); });
    if (other.otherwise || !has_patterns || searches(other) || !has_fresh_patterns(other)) continue;
    failures.push_back(Applier(system, unused).run(other, call));
  }
  return failures;
}

}  // namespace valley::check
