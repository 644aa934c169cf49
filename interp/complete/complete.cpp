// `complete`: runs a portfolio until some order yields a finite system.
#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "interp/complete/congruence.hpp"
#include "interp/complete/divergence.hpp"
#include "interp/complete/extraction.hpp"
#include "interp/complete/limits.hpp"
#include "interp/complete/naming.hpp"
#include "interp/complete/portfolio.hpp"
#include "interp/complete/system.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/modulo.hpp"
#include "lang/term/substitution.hpp"

namespace valley::prover {
namespace {

using Verdict = Completion::Verdict;

/// Once a run has ended with equations, or with clauses, other orders get this much work to yield rules alone.
constexpr std::uint64_t kWorkAgainstEquations = 200'000'000;
constexpr std::uint64_t kWorkAgainstClauses = 2'000'000;
/// Or until this many have ended.
constexpr int kMostEndings = 50;
/// Of an unfinished completion, only so many symbols are handed back.
constexpr std::size_t kMostUnfinishedCells = 100'000;
/// Up to this many ground rules keep their direction if they can, which congruence closure does not see to.
constexpr std::size_t kMostDirectedGround = 100;

/// Whether one side permutes the variables of the other, as in commutativity. No order at all orients that.
bool is_permutative(const Rule& equation) {
  Substitution there;
  Substitution back;
  return variables_of(equation.left).size() == equation.variables.size() &&
         match(equation.left, equation.right, there) && match(equation.right, equation.left, back);
}

class Completer {
 public:
  explicit Completer(const Request& request) : request_(request), program_(request.program), namer_(program_) {}

  Completion run() {
    const std::optional<Limit> limit = limit_met_by([&] {
      const Premises premises = premises_of(program_, request_.terms);
      if (suits_congruence_closure(premises)) {
        close_congruence(premises);
      } else {
        saturate(premises);
      }
      result_.replaced = premises.rules;
    });
    if (limit) result_.limit = limit;
    return std::move(result_);
  }

 private:
  bool suits_congruence_closure(const Premises& premises) const {
    if (request_.options.order || premises.gap) return false;
    Alphabet letters(program_);
    bool is_large = premises.axioms.size() > kMostDirectedGround;
    for (const Premises::Axiom& axiom : premises.axioms) {
      const Rule& rule = axiom.rule;
      if (!rule.conditions.empty() || !rule.left.is_ground() || !rule.right.is_ground()) return false;
      is_large = is_large || std::size_t{rule.left.size()} + rule.right.size() > kLargestClause;
      for (const Term side : {rule.left, rule.right}) {
        visit_subterms(side, [&](Term part) { return letters.head_of(part) != kLeast; });
      }
    }
    return !letters.is_polymorphic() && letters.theories().is_empty() && (is_large || premises.rules.empty());
  }

  void close_congruence(const Premises& premises) {
    std::vector<Equation> equations;
    for (const Premises::Axiom& axiom : premises.axioms) equations.push_back({axiom.rule.left, axiom.rule.right});
    Alphabet alphabet(program_);
    order::Meter meter(request_.budget);
    for (const auto& [left, right] : complete_ground(equations, alphabet, request_.terms, meter)) {
      result_.rules.push_back({.left = left, .right = right});
    }
    order::Parameters order = alphabet.default_order(order::Family::Kbo);
    result_.order = alphabet.show_order(order);
    if (rewrites_literal(result_)) return;
    result_.verdict = Verdict::Convergent;
    result_.system = std::make_shared<System>(System{std::move(alphabet), std::move(order), result_.rules});
  }

  void saturate(const Premises& premises) {
    Theory theory(program_, premises);
    std::optional<order::Specification> specification;
    if (request_.options.order) specification = theory.alphabet.parse_order(*request_.options.order);
    if (theory.gap) {
      result_.hints = {*theory.gap, "`complete` needs a file that equations describe in full"};
      return;
    }
    OrderSource orders(theory, specification, request_.budget);
    Portfolio portfolio(theory, orders, request_, request_.options.jobs.value_or(1));
    portfolio.add_regular({.order = orders.as_written()}, specification ? 3 : 0.2);
    portfolio.add_tournament({Settings()}, 1);
    try {
      search(theory, portfolio);
    } catch (const LimitReached& reached) {
      if (result_.verdict != Verdict::Unknown && reached.limit != Limit::Interrupt) return;
      if (portfolio.leader() != nullptr) result_ = unfinished(theory, *portfolio.leader());
      result_.limit = reached.limit;
    }
  }

  void search(const Theory& theory, Portfolio& portfolio) {
    std::uint64_t last_work = std::numeric_limits<std::uint64_t>::max();
    int endings = 0;
    while (const Portfolio::Run run = portfolio.next_ended(last_work)) {
      request_.budget.check(0);
      if (run->state() != Saturation::State::Saturated) continue;
      Completion found = finished(theory, *run);
      if (result_.verdict == Verdict::Unknown || found.verdict < result_.verdict) result_ = std::move(found);
      if (result_.verdict == Verdict::Convergent || std::ranges::any_of(result_.equations, is_permutative)) return;
      if (++endings == kMostEndings) return;
      const bool has_equations = result_.verdict == Verdict::GroundConvergent && !request_.options.order;
      last_work =
          std::min(last_work, 2 * portfolio.work() + (has_equations ? kWorkAgainstEquations : kWorkAgainstClauses));
    }
  }

  Completion finished(const Theory& theory, Saturation& run) {
    std::vector<const Fact*> facts = run.active();
    std::erase_if(facts, [&](const Fact* fact) { return fact->depth > 0 && run.cannot_hold(fact->clause); });
    Completion found = listing(theory, run, facts);
    if (rewrites_literal(found)) return found;
    if (theory.alphabet.has_several_types() &&
        !follow_at_every_type(facts, {theory, run.derivations(), request_.terms, request_.budget})) {
      found.hints = {"an equation holds at one type only, but its rule would apply to polymorphic symbols at others",
                     "give those symbols one type with `op`, or use `prove`, which tells the types apart"};
      return found;
    }
    found.verdict = found.equations.empty() ? Verdict::Convergent : Verdict::GroundConvergent;
    if (!found.clauses.empty()) found.verdict = Verdict::Saturated;
    System system{theory.alphabet, run.settings().order, {}};
    for (const Fact* fact : facts) {
      if (fact->role.is_decreasing) system.decreasing.push_back(rule_of(fact->clause, theory.alphabet));
    }
    found.system = std::make_shared<System>(std::move(system));
    return found;
  }

  Completion unfinished(const Theory& theory, const Saturation& run) {
    std::vector<const Fact*> facts = run.active();
    std::size_t cells = 0;
    std::erase_if(facts, [&](const Fact* fact) {
      return (cells += fact->clause.cells.size()) > kMostUnfinishedCells && fact->depth > 0;
    });
    Completion found = listing(theory, run, facts);
    found.hints = describe_divergence(program_, found.rules, request_.options.order.has_value());
    std::ranges::copy(suggest_theories(program_, found.equations), std::back_inserter(found.hints));
    return found;
  }

  Completion listing(const Theory& theory, const Saturation& run, std::span<const Fact* const> facts) {
    Completion found{.order = theory.alphabet.show_order(run.settings().order)};
    for (const Fact* fact : facts) {
      Rule rule = rule_of(fact->clause, theory.alphabet);
      // A rule that leaves a variable of its own for kLeast is no rule without the order.
      const bool is_rule = fact->role.is_rule() && std::ranges::count(fact->clause.cells, kLeast, &Cell::head) == 0;
      (is_rule ? found.rules : rule.conditions.empty() ? found.equations : found.clauses).push_back(std::move(rule));
    }
    return found;
  }

  /// kLeast becomes a variable: one for each sort if all its places tell their sort, and otherwise one for all.
  Rule rule_of(const Clause& clause, const Alphabet& alphabet) {
    Rule rule = lifted(clause, alphabet, true);
    const auto has_unsorted = [&](Term side) {
      return std::ranges::count(variables_of(side), 0U, &Term::variable) > 0;
    };
    if (std::ranges::any_of(terms_of(rule), has_unsorted)) rule = lifted(clause, alphabet, false);
    rule = namer_.finish(std::move(rule), request_.terms);
    // The sides of `x = y` say nothing of their type.
    if (rule.left.is_variable() && rule.right.is_variable() && clause.sort != kAnySort &&
        program_.signature[SymbolId{clause.sort}].arity == 0) {
      for (const Term side : {rule.left, rule.right})
        rule.variables[side.variable()].type = request_.terms.apply(SymbolId{clause.sort});
    }
    return rule;
  }

  Rule lifted(const Clause& clause, const Alphabet& alphabet, bool by_sort) {
    const auto lift = [&](Flat term, Sort sort) {
      const Term whole = alphabet.lift(term, 0, request_.terms, by_sort ? std::optional(sort) : std::nullopt);
      return modulo_.nested(modulo_.canonical(whole));
    };
    const auto sort_of = [&](Flat term) { return term.is_variable() ? kAnySort : alphabet[term.head()].sort; };
    Rule rule{.left = lift(clause.left(), clause.sort), .right = lift(clause.right(), clause.sort)};
    for (std::uint32_t i = 0; i < clause.conditions; ++i) {
      const auto [left, right] = clause.condition(i);
      Condition condition{.left = lift(left, sort_of(right)), .right = lift(right, sort_of(left))};
      if (condition.left.is(builtin::kTrue)) std::swap(condition.left, condition.right);
      rule.conditions.push_back(condition);
    }
    return rule;
  }

  /// Adds a hint if so.
  bool rewrites_literal(Completion& found) const {
    const auto rule = std::ranges::find_if(found.rules, &Term::is_literal, &Rule::left);
    if (rule == found.rules.end()) return false;
    found.hints = {fmt::format("{} follows, but a literal cannot be rewritten", quote(show_equation(program_, *rule)))};
    return true;
  }

  const Request& request_;
  const Program& program_;
  Namer namer_;
  Modulo modulo_{Theories(program_.signature), request_.terms};
  Completion result_;
};

}  // namespace

Completion complete(const Request& request) { return Completer(request).run(); }

}  // namespace valley::prover
