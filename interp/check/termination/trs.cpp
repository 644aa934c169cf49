#include "interp/check/termination/trs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "interp/check/termination/inversion.hpp"

namespace valley::check {
namespace {

class Unraveller {
 public:
  explicit Unraveller(System& system) : system_(system), terms_(system.terms()) {}

  Unravelling run(std::span<const RuleId> rules, Conditions conditions) {
    SymbolSet used;
    for (const RuleId id : rules) {
      if (conditions == Conditions::Tested) add(id);
      if (conditions == Conditions::Ignored)
        result_.rules.push_back({system_.rules()[id].left, system_.rules()[id].right, id, true});
    }
    for (const Arrow& rule : result_.rules) used.insert_all(rule.right);
    for (const SymbolId symbol : used.members()) add_primitive(symbol);
    return std::move(result_);
  }

 private:
  void add(RuleId id) {
    const Rule& rule = system_.rules()[id];
    system_.tick(rule.left.size() + rule.right.size());
    if (searches(rule) && !searches_finitely(system_, rule)) result_.searching.push_back(id);
    auto unused = static_cast<std::uint32_t>(rule.variables.size());
    Bound bound(rule.left);
    Arrow arrow{.left = rule.left, .source = id};
    for (const Condition& condition : rule.conditions) {
      auto [tested, outcome] = test_of(condition, bound, unused);
      const SymbolId holder = start_test(arrow, std::move(tested), bound, rule);
      outcome.insert(outcome.end(), bound.variables().begin(), bound.variables().end());
      const bool is_exact = condition.kind == Condition::Kind::Match ||
                            (condition.kind == Condition::Kind::Join && outcome[0] == outcome[1]);
      arrow = {.left = terms_.apply(holder, outcome), .source = id, .is_estimate = !is_exact};
      if (condition.kind == Condition::Kind::Match) bound.add(condition.left);
    }
    arrow.right = rule.right;
    result_.rules.push_back(std::move(arrow));
  }

  /// The terms to evaluate, and the patterns that they must come to match.
  std::pair<std::vector<Term>, std::vector<Term>> test_of(const Condition& condition, const Bound& bound,
                                                          std::uint32_t& unused) {
    if (condition.kind == Condition::Kind::Match) return {{condition.right}, {condition.left}};
    const Term first = terms_.variable(unused++);
    const bool is_join = condition.kind == Condition::Kind::Join && bound.covers(condition.left) &&
                         bound.covers(condition.right) &&
                         system_.source().condition_type != ConditionType::SemiEquational;
    return {{condition.left, condition.right}, {first, is_join ? first : terms_.variable(unused++)}};
  }

  /// Rules that make the same test of the same left side share its symbol, which keeps them from overlapping.
  SymbolId start_test(Arrow arrow, std::vector<Term> tested, const Bound& bound, const Rule& rule) {
    const auto count = static_cast<std::uint32_t>(tested.size());
    tested.insert(tested.end(), bound.variables().begin(), bound.variables().end());
    std::vector<Term>& earlier = started_[arrow.left];
    for (const Term test : earlier) {
      if (!rule.otherwise && std::ranges::equal(test.arguments(), tested)) return test.symbol();
    }
    const std::string& owner = system_[system_.owner(rule.left.symbol())].name;
    const SymbolId holder = system_.add_symbol({.name = fmt::format("{}.test{}", owner, ++tests_of_[owner]),
                                                .arity = static_cast<std::uint32_t>(tested.size())});
    result_.tests[holder] = count;
    arrow.right = terms_.apply(holder, tested);
    if (!rule.otherwise) earlier.push_back(arrow.right);
    result_.rules.push_back(std::move(arrow));
    return holder;
  }

  void add_primitive(SymbolId symbol) {
    if (system_[symbol].builtin == Builtin::None) return;
    std::vector<Term> arguments = first_variables(terms_, system_[symbol].arity);
    const bool applies = system_[symbol].builtin == Builtin::Apply;
    if (applies) arguments[0] = terms_.apply(system_.add_symbol({.name = "outside", .kind = SymbolKind::Constructor}));
    const Term call = terms_.apply(symbol, arguments);
    const auto add_result = [&](Term result) {
      result_.rules.push_back({.left = call, .right = result, .is_estimate = true});
    };
    if (system_.is_arithmetic(call)) add_result(terms_.integer(0));
    if (symbol == builtin::kNumeral || applies) add_result(terms_.variable(system_[symbol].arity));
    if (!system_.is_comparison(call)) return;
    for (const SymbolId truth : {builtin::kTrue, builtin::kFalse}) add_result(terms_.apply(truth));
  }

  System& system_;
  TermStore& terms_;
  Unravelling result_;
  std::unordered_map<Term, std::vector<Term>> started_;
  std::unordered_map<std::string, std::size_t> tests_of_;
};

}  // namespace

Unravelling unravel(System& system, std::span<const RuleId> rules, Conditions conditions) {
  return Unraveller(system).run(rules, conditions);
}

Trs::Trs(System& system, std::vector<Arrow> rules)
    : rules_(std::move(rules)), capper_(system), backward_(system), is_plain_(!system.has_theories()) {
  for (std::uint32_t i = 0; i < rules_.size(); ++i) {
    const Arrow& rule = rules_[i];
    system.tick();
    by_head_[rule.left.symbol()].push_back(i);
    capper_.add(rule.left);
    can_cap_backward_ = can_cap_backward_ && rule.right.is_application();
    if (can_cap_backward_) backward_.add(rule.right);
    is_plain_ = is_plain_ && !rule.is_estimate && Bound(rule.left).covers(rule.right);
  }
  const auto is_built_in = [&](SymbolId symbol) { return system[symbol].builtin != Builtin::None; };
  is_plain_ = is_plain_ && std::ranges::none_of(system.symbols(), is_built_in);
  can_cap_backward_ = can_cap_backward_ && is_plain_;
  is_innermost_ = is_plain_ && is_weakly_overlaying(system);
}

std::span<const std::uint32_t> Trs::rules_of(SymbolId symbol) const {
  const auto found = by_head_.find(symbol);
  return found == by_head_.end() ? std::span<const std::uint32_t>() : found->second;
}

bool Trs::is_weakly_overlaying(System& system) const {
  TermStore& terms = system.terms();
  bool holds = true;
  for (std::size_t i = 0; i < rules_.size() && holds; ++i) {
    const Arrow& outer = rules_[i];
    const std::uint32_t offset = variable_bound(outer.left);
    const auto is_harmless = [&](Term part, const Arrow& inner) {
      system.tick();
      Substitution unifier;
      if (clash(system, part, inner.left) || !unify(part, shift_variables(terms, inner.left, offset), unifier))
        return true;
      return part == outer.left &&
             unifier.resolve(terms, outer.right) == unifier.resolve(terms, shift_variables(terms, inner.right, offset));
    };
    visit_subterms(outer.left, [&](Term part) {
      if (!part.is_application()) return false;
      for (const std::uint32_t inner : rules_of(part.symbol())) holds = holds && is_harmless(part, rules_[inner]);
      return holds;
    });
  }
  return holds;
}

bool Trs::has_reducible_argument(Term term) const {
  bool found = false;
  visit_subterms(term, [&](Term part) {
    if (found || !part.is_application()) return false;
    found = part != term && std::ranges::any_of(rules_of(part.symbol()), [&](std::uint32_t rule) {
              Substitution matcher;
              return match(rules_[rule].left, part, matcher);
            });
    return true;
  });
  return found;
}

}  // namespace valley::check
