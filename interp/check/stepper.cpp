#include "interp/check/stepper.hpp"

#include <algorithm>
#include <compare>
#include <optional>
#include <unordered_set>
#include <utility>

#include "interp/complete/arithmetic.hpp"
#include "interp/rewrite/shapes.hpp"
#include "lang/term/match_modulo.hpp"

namespace valley::check {
namespace {

constexpr std::size_t kFuel = 400;
constexpr std::size_t kFuelOfACondition = 80;
constexpr std::size_t kConditionsPerStep = 12;
constexpr std::uint32_t kLargestReduct = 2500;
/// How deeply the testing of conditions may nest, in a search for all reducts and in `simplify`.
constexpr std::size_t kDeepestSearch = 2;
constexpr std::size_t kDeepestTest = 20;
constexpr std::size_t kLongestSum = 100;
constexpr std::size_t kReductsOfACondition = 24;

/// Gives a variable another value until the end of a scope.
template <typename Value>
class Scoped {
 public:
  Scoped(Value& variable, Value value) : variable_(variable), before_(std::exchange(variable, value)) {}
  Scoped(const Scoped&) = delete;
  Scoped& operator=(const Scoped&) = delete;
  ~Scoped() { variable_ = before_; }

 private:
  Value& variable_;
  Value before_;
};

bool is_bound_by(const Substitution& matcher, Term term) {
  return std::ranges::all_of(variables_of(term), [&](Term x) { return static_cast<bool>(matcher[x.variable()]); });
}

/// Lazily from left to right, as far as constructors without rules decide it.
std::optional<std::strong_ordering> compare_data(System& system, Term a, Term b) {
  system.tick();
  if (!system.is_rigid(a) || !system.is_rigid(b) || a.kind() != b.kind()) return std::nullopt;
  if (a.is_literal()) return compare(a, b);
  if (system[a.symbol()].kind != SymbolKind::Constructor) return std::nullopt;
  if (a.symbol() != b.symbol()) {
    const std::vector<SymbolId>& listed = system.program().signature.siblings(a.symbol());
    return std::ranges::find(listed, a.symbol()) <=> std::ranges::find(listed, b.symbol());
  }
  for (std::size_t i = 0; i < a.arity(); ++i) {
    const auto order = compare_data(system, a[i], b[i]);
    if (!order || std::is_neq(*order)) return order;
  }
  return std::strong_ordering::equal;
}

/// A quick and coarse look for the functions of which two rules may apply to one term.
SymbolSet heads_with_alternatives(System& system) {
  constexpr std::size_t kLongestTable = 200;
  SymbolSet heads;
  for (const SymbolId symbol : system.symbols()) {
    const std::span<const RuleId> own = system.rules_of(symbol);
    bool has_any = own.size() > kLongestTable || (!own.empty() && system[symbol].theory != Theory::Free);
    for (std::size_t i = 0; i < own.size() && !has_any; ++i) {
      const Rule& rule = system.rules()[own[i]];
      const auto overlaps = [&](RuleId id) {
        return system.rules()[id].otherwise == rule.otherwise && !clash(system, system.rules()[id].left, rule.left);
      };
      has_any = std::ranges::any_of(own.first(i), overlaps) ||
                !std::ranges::all_of(rule.left.arguments(), [&](Term part) { return system.is_pattern(part); });
    }
    if (has_any) heads.insert(symbol);
  }
  return heads;
}

}  // namespace

bool Reducts::contains(Term term) const { return std::ranges::find(terms, term) != terms.end(); }

bool Reducts::meets(const Reducts& other) const {
  return std::ranges::any_of(terms, [&](Term term) { return other.contains(term); });
}

void Reducts::add(const Reducts& other) {
  terms.insert(terms.end(), other.terms.begin(), other.terms.end());
  is_complete = is_complete && other.is_complete;
}

Stepper::Stepper(System& system) : system_(system), capper_(Capper::for_rules_of(system)), rules_(system.rules()) {
  has_alternatives_ = system.callers(heads_with_alternatives(system));
  if (!system.has_theories()) return;
  for (Rule& rule : rules_) rule = canonical_rule(system.modulo(), std::move(rule));
}

bool Stepper::give_up() {
  is_unsure_ = true;
  return false;
}

Term Stepper::compute(Term call) {
  TermStore& terms = system_.terms();
  if (system_.is_comparison(call) && !call[0].is_literal()) {
    const auto order = compare_data(system_, call[0], call[1]);
    if (!order) return {};
    call = terms.apply(call.symbol(),
                       {terms.integer(std::is_gt(*order) ? 1 : 0), terms.integer(std::is_lt(*order) ? 1 : 0)});
  }
  return prover::compute(call, system_.program().signature, terms);
}

bool Stepper::each_result(RuleId id, Term term, FunctionRef<bool(Term)> visit) {
  const Rule& rule = rules_[id];
  system_.meter().tick();
  if (clash(system_, rule.left, term)) return false;
  system_.tick(30 + rule.left.size());
  const Modulo& modulo = system_.modulo();
  Substitution matcher;
  return each_extended_match(modulo, rule.left, term, matcher, [&](Term rest) {
    if (rule.otherwise && !is_left_to_otherwise(term)) return false;
    return each_solution(rule, 0, matcher, [&] {
      if (!is_bound_by(matcher, rule.right)) return give_up();
      const Term result = modulo.instance(rule.right, matcher);
      return visit(rest ? modulo.apply(term.symbol(), {result, rest}) : result);
    });
  });
}

bool Stepper::each_solution(const Rule& rule, std::size_t from, Substitution& matcher, FunctionRef<bool()> visit) {
  if (from == rule.conditions.size()) return visit();
  const Condition& condition = rule.conditions[from];
  const auto go_on = [&] { return each_solution(rule, from + 1, matcher, visit); };
  if (condition.kind != Condition::Kind::Match) return passes(condition, matcher) && go_on();
  if (!is_bound_by(matcher, condition.right)) return give_up();
  const Term subject = system_.modulo().instance(condition.right, matcher);
  if (!may_unify(system_, capper_.cap(subject), condition.left)) return false;
  return std::ranges::any_of(candidates(subject).terms, [&](Term reduct) {
    return each_match(system_.modulo(), condition.left, reduct, matcher, go_on);
  });
}

bool Stepper::passes(const Condition& test, const Substitution& matcher) {
  if (!is_bound_by(matcher, test.left) || !is_bound_by(matcher, test.right)) return give_up();
  const Reducts left = candidates(system_.modulo().instance(test.left, matcher));
  const Reducts right = candidates(system_.modulo().instance(test.right, matcher));
  if (test.kind == Condition::Kind::Join) {
    is_unsure_ = is_unsure_ || system_.program().condition_type == ConditionType::SemiEquational;
    return left.meets(right);
  }
  const auto is_final = [&](Term term) { return is_value(term); };
  const auto a = std::ranges::find_if(left.terms, is_final);
  const auto b = std::ranges::find_if(right.terms, is_final);
  const bool is_decided = a != left.terms.end() && b != right.terms.end();
  is_unsure_ = is_unsure_ || !is_decided;
  return is_decided && *a != *b;
}

/// What a side of a condition rewrites to.
Reducts Stepper::candidates(Term term) {
  const Scoped deeper(depth_, depth_ + 1);
  if (oracle_ != nullptr) {
    if (fuel_ > 0) --fuel_;
    const Term reduct = depth_ < kDeepestTest ? reduce(term) : term;
    is_unsure_ = is_unsure_ || !is_value(reduct) || has_alternatives_.meets(term);
    return {{reduct, term}};
  }
  if (depth_ == 1) nested_ = 0;
  Reducts found{{term}, false};
  if (const auto known = explored_.find(term); known != explored_.end()) {
    found = known->second;
  } else if (++nested_ <= kConditionsPerStep) {
    if (depth_ <= kDeepestSearch) found = all(term, kReductsOfACondition);
    if (!found.is_complete) found.terms.push_back(simplify_within(term, {}, kFuelOfACondition));
    if (depth_ == 1 || found.is_complete) explored_[term] = found;
  }
  // An instance of a term with variables may have further reducts.
  is_unsure_ = is_unsure_ || !found.is_complete || !term.is_ground();
  return found;
}

bool Stepper::is_left_to_otherwise(Term call) {
  const Term capped = capper_.cap_arguments(call);
  const bool is_on_values = std::ranges::all_of(call.arguments(), [&](Term term) { return is_value(term); });
  bool is_blocked = false;
  const bool is_left = std::ranges::all_of(system_.rules_of(call.symbol()), [&](RuleId id) {
    if (rules_[id].otherwise || !may_unify(system_, capped, rules_[id].left)) return true;
    const Scoped own(is_unsure_, false);
    is_blocked = each_result(id, call, [](Term) { return true; });
    return !is_blocked && !is_unsure_ && is_on_values;
  });
  is_unsure_ = is_unsure_ || (!is_left && !is_blocked);
  return is_left;
}

Reducts Stepper::by_rule(RuleId rule, Term term) {
  const Scoped own(is_unsure_, false);
  Reducts found;
  each_result(rule, term, [&](Term result) {
    if (!found.contains(result)) found.terms.push_back(result);
    return found.terms.size() > kReductsOfACondition && !give_up();
  });
  found.is_complete = !is_unsure_;
  return found;
}

Reducts Stepper::at_root(Term term) {
  Reducts found{.is_complete = !system_.has_bare_associativity()};
  if (!term.is_application()) return found;
  if (system_.is_primitive(term)) {
    const Term result = compute(term);
    if (result) found.terms.push_back(result);
    // The engines know more, such as that an unknown equals itself.
    const bool is_stuck = system_.is_arithmetic(term) && term[1] == system_.terms().integer(0) &&
                          (term.is(builtin::kDivide) || term.is(builtin::kModulo));
    found.is_complete = found.is_complete && (result || is_stuck);
  }
  for (const RuleId rule : system_.rules_of(term.symbol())) found.add(by_rule(rule, term));
  return found;
}

Term Stepper::replace_argument(Term term, std::size_t position, Term argument) const {
  std::vector<Term> arguments(term.arguments().begin(), term.arguments().end());
  arguments[position] = argument;
  return system_.modulo().apply(term.symbol(), arguments);
}

Reducts Stepper::anywhere(Term term) {
  system_.tick(10 + term.size());
  Reducts found = at_root(term);
  Reducts below;
  for (std::size_t i = 0; i < term.arity(); ++i) {
    Reducts inner = anywhere(term[i]);
    for (Term& reduct : inner.terms) reduct = replace_argument(term, i, reduct);
    below.add(inner);
  }
  // A primitive that waits for an argument misses no step by that.
  if (system_.is_primitive(term) && !below.terms.empty() && system_.rules_of(term.symbol()).empty()) {
    found.is_complete = true;
  }
  found.add(below);
  return found;
}

Reducts Stepper::all(Term term, std::size_t limit) {
  constexpr std::uint32_t kLargestExplored = 200;
  Reducts found{{term}};
  std::unordered_set<Term> seen{term};
  for (std::size_t next = 0; next < found.terms.size(); ++next) {
    if (found.terms.size() > limit) return {std::move(found.terms), false};
    const Reducts step =
        found.terms[next].size() <= kLargestExplored ? anywhere(found.terms[next]) : Reducts{{}, false};
    found.is_complete = found.is_complete && step.is_complete;
    for (const Term reduct : step.terms) {
      if (seen.insert(reduct).second) found.terms.push_back(reduct);
    }
  }
  return found;
}

Term Stepper::simplify(Term term, const Oracle& oracle) { return simplify_within(term, oracle, kFuel); }

Term Stepper::simplify_within(Term term, const Oracle& oracle, std::size_t fuel) {
  const Scoped own(is_unsure_, false);
  const Scoped assumed(oracle_, &oracle);
  fuel_ = fuel;
  reduced_ = {};
  return reduce(system_.has_theories() ? system_.modulo().canonical(term) : term);
}

/// Outermost first, so that an argument without a normal form does no harm where it is not needed.
Term Stepper::reduce(Term term) {
  if (const auto known = reduced_.find(term); known != reduced_.end()) return known->second;
  Term current = term;
  while (fuel_ > 0) {
    system_.tick(10 + 5 * (system_.has_theories() ? std::min(current.size(), kLargestReduct) : current.arity()));
    if (current.size() > kLargestReduct || (system_.has_theory(current) && current.arity() > kLongestSum)) fuel_ = 0;
    Term next = system_.has_theory(current) ? Term() : contract(current);
    if (!next && current.arity() > 0) {
      std::vector<Term> arguments;
      for (const Term argument : current.arguments()) arguments.push_back(reduce(argument));
      // Sums are flattened, so they could double in length at each level on the way back.
      if (fuel_ == 0) break;
      next = system_.modulo().apply(current.symbol(), arguments);
      if (next == current && system_.has_theory(current)) next = contract(current);
    }
    if (!next || next == current) break;
    current = next;
  }
  return reduced_[term] = current;
}

Term Stepper::contract(Term term) {
  Term result = *oracle_ ? (*oracle_)(term) : Term();
  if (!result && system_.is_primitive(term)) result = compute(term);
  if (!result && term.is_application()) {
    for (const RuleId rule : system_.rules_of(term.symbol())) {
      if (fuel_ == 0 || each_result(rule, term, [&](Term found) { return static_cast<bool>(result = found); })) break;
    }
  }
  if (result && fuel_ > 0) --fuel_;
  return result;
}

}  // namespace valley::check
