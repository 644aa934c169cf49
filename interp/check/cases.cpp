#include "interp/check/cases.hpp"

#include <algorithm>

namespace valley::check {
namespace {

using FactKind = Fact::Kind;

constexpr std::size_t kMostCases = 200;
constexpr std::size_t kMostExpansions = 1500;
constexpr std::size_t kMostRulesToUnfold = 12;

/// What `a op b` says, when it holds or fails.
Fact meaning_of(Term comparison, bool holds) {
  const Term a = comparison[0];
  const Term b = comparison[1];
  const SymbolId relation = comparison.symbol();
  if (relation == builtin::kEqual || relation == builtin::kNotEqual) {
    return {holds == (relation == builtin::kEqual) ? FactKind::Equal : FactKind::Unequal, a, b, true};
  }
  const bool is_strict = holds == (relation == builtin::kLess || relation == builtin::kGreater);
  const bool is_ascending = holds == (relation == builtin::kLess || relation == builtin::kLessEqual);
  return {is_strict ? FactKind::Less : FactKind::AtMost, is_ascending ? a : b, is_ascending ? b : a, true};
}

bool entails_fact(Arithmetic& arithmetic, const Fact& fact) {
  const auto rises = [&](Term a, Term b, int gap) { return arithmetic.entails(arithmetic.difference(b, a), gap); };
  switch (fact.kind) {
    case FactKind::Equal: return rises(fact.left, fact.right, 0) && rises(fact.right, fact.left, 0);
    case FactKind::Unequal: return rises(fact.left, fact.right, 1) || rises(fact.right, fact.left, 1);
    default: return rises(fact.left, fact.right, fact.kind == FactKind::Less ? 1 : 0);
  }
}

Term value_in(const Case& known, Term term) {
  const auto found = std::ranges::find(known.values, term, &std::pair<Term, Term>::first);
  return found == known.values.end() ? Term() : found->second;
}

bool same_root(Term a, Term b) { return a == b || (a.is_application() && b.is(a.symbol())); }

void append_cases(Cases& cases, const Cases& more) { cases.insert(cases.end(), more.begin(), more.end()); }

}  // namespace

Cases Tableau::assume(const Cases& cases, const std::vector<Fact>& facts) {
  Branches open;
  for (auto known = cases.rbegin(); known != cases.rend(); ++known)
    open.push_back({*known, {facts.rbegin(), facts.rend()}});
  Cases found;
  for (std::size_t expansions = 0; !open.empty(); ++expansions) {
    Branch branch = std::move(open.back());
    open.pop_back();
    if (branch.pending.empty() || expansions > kMostExpansions || open.size() + found.size() > kMostCases) {
      if (!arithmetic_of(branch.known).is_contradictory()) found.push_back(std::move(branch.known));
      continue;
    }
    const Fact fact = branch.pending.back();
    branch.pending.pop_back();
    take(std::move(branch), fact, open);
  }
  return found;
}

Cases Tableau::affirm(const Cases& cases, std::span<const Condition> conditions) {
  std::vector<Fact> facts;
  for (const auto& [kind, left, right] : conditions) {
    facts.push_back({kind == Condition::Kind::Differ ? FactKind::Unequal : FactKind::Equal, left, right});
  }
  return assume(cases, facts);
}

Cases Tableau::deny(const Cases& cases, std::span<const Condition> conditions) {
  Cases failing;
  Cases so_far = cases;
  for (const Condition& condition : conditions) {
    const auto& [kind, left, right] = condition;
    for (const Term side : {left, right}) append_cases(failing, divide_by_zero(so_far, side));
    if (kind == Condition::Kind::Match) {
      append_cases(failing, mismatch(so_far, left, right));
    } else {
      append_cases(
          failing,
          assume(so_far, {{kind == Condition::Kind::Join ? FactKind::Unequal : FactKind::Equal, left, right, true}}));
    }
    if (&condition != &conditions.back()) so_far = affirm(so_far, {&condition, 1});
  }
  return failing.size() > kMostCases ? cases : failing;
}

Cases Tableau::divide_by_zero(const Cases& cases, Term term) {
  Cases stuck;
  visit_subterms(term, [&](Term part) {
    if (has_doubtful_divisor(part))
      append_cases(stuck, assume(cases, {{FactKind::Equal, part[1], system_.terms().integer(0)}}));
    return true;
  });
  return stuck;
}

/// The variables of the pattern are new.
Cases Tableau::mismatch(const Cases& cases, Term pattern, Term subject) {
  if (pattern.is_variable()) return {};
  if (pattern.is_literal()) return assume(cases, {{FactKind::Unequal, subject, pattern, true}});
  if (!system_.is_rigid(pattern) || system_[pattern.symbol()].kind != SymbolKind::Constructor) return cases;
  system_.tick();
  Cases failing;
  for (const Case& start : cases) {
    for (const SymbolId constructor : system_.builders_of(system_[pattern.symbol()].result.symbol())) {
      Case known = start;
      const Term value = system_.most_general(constructor, known.unused);
      const Cases shaped = assume({known}, {{FactKind::Equal, subject, value}});
      if (constructor != pattern.symbol()) append_cases(failing, shaped);
      for (std::size_t i = 0; constructor == pattern.symbol() && i < pattern.arity(); ++i) {
        append_cases(failing, mismatch(shaped, pattern[i], value[i]));
      }
    }
  }
  return failing.size() > kMostCases ? cases : failing;
}

void Tableau::take(Branch branch, Fact fact, Branches& out) {
  system_.tick(20 + branch.known.values.size());
  if (ambiguous_.meets(fact.left) || (fact.right && ambiguous_.meets(fact.right)))
    return out.push_back(std::move(branch));
  fact.left = simplify(branch.known, fact.left);
  if (fact.right) fact.right = simplify(branch.known, fact.right);
  if (fact.kind == FactKind::Equal) return equate(std::move(branch), fact, out);
  if (fact.kind == FactKind::Unequal) return separate(std::move(branch), fact, out);
  bound(std::move(branch), fact, out);
}

void Tableau::equate(Branch branch, const Fact& fact, Branches& out) {
  Term a = fact.left;
  Term b = fact.right;
  // What says more about a value comes second: a call, a variable, a constructor.
  const auto rank = [&](Term term) {
    return std::pair(system_.is_rigid(term) ? 2
                     : term.is_variable()   ? 1
                                            : 0,
                     term.is_variable() ? ~term.variable() : 0);
  };
  if (rank(a) > rank(b)) std::swap(a, b);
  if (a == b) return out.push_back(std::move(branch));
  if (system_.is_rigid(a)) {
    if (!same_root(a, b)) return;
    for (std::size_t i = 0; i < a.arity(); ++i) branch.pending.push_back({FactKind::Equal, a[i], b[i]});
  } else if (system_.is_comparison(a) && system_.is_rigid(b)) {
    branch.pending.push_back(meaning_of(a, b.is(builtin::kTrue)));
  } else if (system_.is_arithmetic(a) || rank(b).first == 0) {
    const bool is_evaluated = fact.is_evaluated || b.is_literal();
    branch.pending.insert(branch.pending.end(),
                          {{FactKind::AtMost, a, b, is_evaluated}, {FactKind::AtMost, b, a, is_evaluated}});
  } else if (has_subterm(b, a)) {
    // An infinite value can equal a part of itself, so nothing follows.
  } else if (!system_.is_pattern(b)) {
    const Term value = system_.most_general(b.symbol(), branch.known.unused);
    branch.pending.insert(branch.pending.end(), {{FactKind::Equal, value, b}, {FactKind::Equal, a, value}});
  } else if (system_.is_rigid(b) && can_unfold(a)) {
    return unfold(branch, a, b, out);
  } else {
    record(branch, a, b);
  }
  out.push_back(std::move(branch));
}

void Tableau::separate(Branch branch, const Fact& fact, Branches& out) {
  const auto [kind, a, b, is_evaluated] = fact;
  if (a == b) return;
  if (system_.is_rigid(a) && system_.is_rigid(b)) {
    if (!same_root(a, b)) return out.push_back(std::move(branch));
    for (std::size_t i = 0; i < a.arity(); ++i) {
      out.emplace_back(branch).pending.push_back({FactKind::Unequal, a[i], b[i], is_evaluated});
    }
    return;
  }
  out.emplace_back(branch).pending.push_back({FactKind::Less, a, b, is_evaluated});
  out.emplace_back(std::move(branch)).pending.push_back({FactKind::Less, b, a, is_evaluated});
}

void Tableau::bound(Branch branch, const Fact& fact, Branches& out) {
  for (const Term side : {fact.left, fact.right}) {
    const Term call = side && fact.is_evaluated && fact.left != fact.right ? call_to_unfold(side) : Term();
    if (!call) continue;
    branch.pending.push_back(fact);
    return unfold(branch, call, {}, out);
  }
  if (fact.kind != FactKind::Number) branch.known.inequalities.push_back(fact);
  if (!arithmetic_of(branch.known).is_contradictory()) out.push_back(std::move(branch));
}

bool Tableau::can_unfold(Term call) const {
  if (!call.is_application() || system_.has_theory(call) || system_.is_recursive(call.symbol())) return false;
  const Symbol& symbol = system_[call.symbol()];
  const std::size_t rules = system_.rules_of(call.symbol()).size();
  return symbol.kind == SymbolKind::Function && symbol.builtin == Builtin::None && rules > 0 &&
         rules <= kMostRulesToUnfold;
}

/// To take the arguments of `length(xs)` apart would only hide that it is the same number as elsewhere.
bool Tableau::only_tests(SymbolId function) const {
  return system_.is_lifted(function) || std::ranges::all_of(system_.rules_of(function), [&](RuleId id) {
           return std::ranges::all_of(system_.rules()[id].left.arguments(),
                                      [](Term part) { return !part.is_application(); });
         });
}

Term Tableau::call_to_unfold(Term number) const {
  Term found;
  visit_subterms(number, [&](Term part) {
    if (!found && can_unfold(part) && only_tests(part.symbol())) found = part;
    return !found && system_.is_arithmetic(part);
  });
  return found;
}

/// Some rule applies to the call. Its result is `value`, if that is given.
void Tableau::unfold(const Branch& branch, Term call, Term value, Branches& out) {
  for (const RuleId id : system_.rules_of(call.symbol())) {
    const Rule& rule = system_.rules()[id];
    Branch next = branch;
    Substitution renaming;
    for (std::uint32_t i = 0; i < rule.variables.size(); ++i)
      renaming.bind(i, system_.terms().variable(next.known.unused++));
    for (std::size_t i = 0; i < call.arity(); ++i) {
      if (rule.left[i].is_variable()) renaming.bind(rule.left[i].variable(), call[i]);
    }
    const auto renamed = [&](Term term) { return renaming.apply(system_.terms(), term); };
    record(next, call, value ? value : renamed(rule.right));
    if (value) next.pending.push_back({FactKind::Equal, renamed(rule.right), value});
    for (auto test = rule.conditions.rbegin(); test != rule.conditions.rend(); ++test) {
      const FactKind kind = test->kind == Condition::Kind::Differ ? FactKind::Unequal : FactKind::Equal;
      next.pending.push_back({kind, renamed(test->left), renamed(test->right)});
    }
    for (std::size_t i = 0; i < call.arity(); ++i)
      next.pending.push_back({FactKind::Equal, call[i], renamed(rule.left[i])});
    out.push_back(std::move(next));
  }
}

/// What was known of terms that hold this one is taken up again, after all that is pending.
void Tableau::record(Branch& branch, Term term, Term value) {
  std::vector<Fact> again;
  std::erase_if(branch.known.values, [&](const std::pair<Term, Term>& entry) {
    if (!has_subterm(entry.first, term) && (entry.first.is_variable() || entry.second != term)) return false;
    again.push_back({FactKind::Equal, entry.first, entry.second});
    return true;
  });
  std::erase_if(branch.known.inequalities, [&](const Fact& fact) {
    if (!has_subterm(fact.left, term) && !has_subterm(fact.right, term)) return false;
    again.push_back(fact);
    return true;
  });
  branch.pending.insert(branch.pending.begin(), again.begin(), again.end());
  branch.known.values.emplace_back(term, value);
}

Arithmetic Tableau::evaluated_in(const Case& known) {
  Arithmetic evaluated(system_);
  for (const Fact& fact : known.inequalities) {
    if (fact.is_evaluated) evaluated.difference(fact.right, fact.left);
  }
  return evaluated;
}

Term Tableau::decided(const Case& known, Term comparison) {
  if (known.inequalities.empty()) return {};
  const Arithmetic evaluated = evaluated_in(known);
  if (!evaluated.knows(comparison[0]) || !evaluated.knows(comparison[1])) return {};
  Arithmetic arithmetic = arithmetic_of(known);
  for (const bool holds : {true, false}) {
    if (entails_fact(arithmetic, meaning_of(comparison, holds))) {
      return system_.terms().apply(holds ? builtin::kTrue : builtin::kFalse);
    }
  }
  return {};
}

Term Tableau::simplify(const Case& known, Term term) {
  const Term reduct = stepper_.simplify(term, [&](Term part) {
    const Term value = value_in(known, part);
    return value || !system_.is_comparison(part) ? value : decided(known, part);
  });
  if (!stepper_.ran_dry()) return reduct;
  return map_variables(system_.terms(), term, [&](Term x) { return value_in(known, x) ? value_in(known, x) : x; });
}

bool Tableau::joins(const Case& known, Term a, Term b) {
  Arithmetic arithmetic = arithmetic_of(known);
  const Arithmetic assumed = evaluated_in(known);
  for (std::vector<std::pair<Term, Term>> pending{{simplify(known, a), simplify(known, b)}}; !pending.empty();) {
    const auto [s, t] = pending.back();
    pending.pop_back();
    system_.tick();
    if (s == t) continue;
    if (assumed.knows(s) && assumed.knows(t) && entails_fact(arithmetic, {FactKind::Equal, s, t})) continue;
    if (!same_root(s, t) || s.arity() != t.arity()) return false;
    for (std::size_t i = 0; i < s.arity(); ++i) pending.emplace_back(s[i], t[i]);
  }
  return true;
}

Arithmetic Tableau::arithmetic_of(const Case& known) {
  Arithmetic arithmetic(system_);
  for (const Fact& fact : known.inequalities) {
    arithmetic.assume(arithmetic.difference(fact.right, fact.left), fact.kind == FactKind::Less ? 1 : 0);
  }
  return arithmetic;
}

}  // namespace valley::check
