#include "interp/check/cap.hpp"

#include <algorithm>

namespace valley::check {

Capper Capper::for_rules_of(System& system) {
  Capper capper(system);
  for (const Rule& rule : system.rules()) capper.add(rule.left);
  return capper;
}

void Capper::add(Term left_side) { left_sides_[left_side.symbol()].push_back(left_side); }

Term Capper::cap(Term term, std::uint32_t& unused, Variables variables) const {
  if (term.is_literal() || (term.is_variable() && variables == Variables::NormalForms)) return term;
  // Function values may come from outside the system.
  if (term.is_variable() || (*system_)[term.symbol()].builtin != Builtin::None) {
    return system_->terms().variable(unused++);
  }
  const std::uint32_t first = unused;
  const Term capped = cap_arguments(term, unused, variables);
  const auto sides = left_sides_.find(term.symbol());
  const auto may_apply = [&](Term left) { return may_unify(*system_, capped, left); };
  if (sides == left_sides_.end() || std::ranges::none_of(sides->second, may_apply)) return capped;
  unused = first;
  return system_->terms().variable(unused++);
}

Term Capper::cap_arguments(Term term, std::uint32_t& unused, Variables variables) const {
  system_->tick();
  TermStore& terms = system_->terms();
  if (system_->has_theory(term)) {
    unused += 2;
    return terms.apply(term.symbol(), {terms.variable(unused - 2), terms.variable(unused - 1)});
  }
  return map_arguments(terms, term, [&](Term argument) { return cap(argument, unused, variables); });
}

Term Capper::cap(Term term) const {
  std::uint32_t unused = 0;
  return cap(term, unused);
}

Term Capper::cap_arguments(Term term) const {
  std::uint32_t unused = 0;
  return cap_arguments(term, unused);
}

bool clash(const System& system, Term a, Term b) {
  if (a == b || a.is_variable() || b.is_variable()) return false;
  if (!a.is_application() || !b.is(a.symbol())) return true;
  if (system.has_theories() && system.has_theory(a)) return false;
  check_depth();
  for (std::size_t i = 0; i < a.arity(); ++i) {
    if (clash(system, a[i], b[i])) return true;
  }
  return false;
}

bool may_unify(System& system, Term a, Term b) {
  system.meter().tick();
  if (clash(system, a, b)) return false;
  if (system.has_theories()) return true;
  system.tick(a.size() + b.size());
  Substitution unifier;
  return unify(a, shift_variables(system.terms(), b, variable_bound(a)), unifier);
}

}  // namespace valley::check
