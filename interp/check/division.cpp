#include "interp/check/division.hpp"

#include <algorithm>

#include "interp/check/coverage.hpp"

namespace valley::check {
namespace {

class DivisionFinder {
 public:
  DivisionFinder(System& system, Tableau& tableau) : system_(system), tableau_(tableau) {}

  /// The terms of the rule are taken under `renaming`.
  bool in_rule(const Rule& rule, const Substitution& renaming, Cases cases) {
    const auto renamed = [&](Term term) { return renaming.apply(system_.terms(), term); };
    for (const Condition& written : rule.conditions) {
      const Condition condition{written.kind, renamed(written.left), renamed(written.right)};
      if (in_term(condition.left, cases) || in_term(condition.right, cases)) return true;
      cases = tableau_.affirm(cases, {&condition, 1});
    }
    return in_term(renamed(rule.right), cases);
  }

 private:
  bool in_term(Term term, const Cases& cases) {
    constexpr std::size_t kMostVisits = 20'000;
    if (!term.is_application() || cases.empty()) return false;
    system_.tick();
    if (++visits_ > kMostVisits) return true;
    if (std::ranges::any_of(term.arguments(), [&](Term argument) { return in_term(argument, cases); })) return true;
    if (has_doubtful_divisor(term)) {
      return !tableau_.assume(cases, {{Fact::Kind::Equal, term[1], system_.terms().integer(0)}}).empty();
    }
    const Origin origin = system_[term.symbol()].origin;
    const auto in_body = [&](RuleId id) { return in_branch(system_.rules()[id], term, cases); };
    return (origin == Origin::If || origin == Origin::Let) &&
           std::ranges::any_of(system_.rules_of(term.symbol()), in_body);
  }

  bool in_branch(const Rule& rule, Term call, const Cases& cases) {
    // A selector of a lazy pattern has a variable for its result.
    if (rule.right.is_variable()) return false;
    Substitution renaming;
    std::vector<Fact> facts;
    for (std::size_t i = 0; i < call.arity(); ++i) {
      if (rule.left[i].is_variable()) renaming.bind(rule.left[i].variable(), call[i]);
      if (!rule.left[i].is_variable()) facts.push_back({Fact::Kind::Equal, call[i], rule.left[i]});
    }
    return in_rule(rule, renaming, tableau_.assume(cases, facts));
  }

  System& system_;
  Tableau& tableau_;
  std::size_t visits_ = 0;
};

}  // namespace

bool may_divide_by_zero(System& system, Tableau& tableau, RuleId id) {
  const Rule& rule = system.rules()[id];
  Case start{.unused = static_cast<std::uint32_t>(rule.variables.size())};
  const auto failures = failures_before(system, rule, rule.left, start.unused);
  Cases cases{start};
  for (const std::vector<Condition>& failure : failures) cases = tableau.deny(cases, failure);
  return DivisionFinder(system, tableau).in_rule(rule, {}, cases);
}

}  // namespace valley::check
