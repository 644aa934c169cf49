#include "interp/rewrite/problem.hpp"

#include <algorithm>
#include <unordered_map>

#include "interp/rewrite/evaluate.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/match_modulo.hpp"
#include "lang/term/subterms.hpp"

namespace valley::rewrite {
namespace {

void replace_goal(Problem& problem, std::size_t index, const std::vector<Subgoal>& goals) {
  const auto place = problem.goals.erase(problem.goals.begin() + static_cast<std::ptrdiff_t>(index));
  problem.goals.insert(place, goals.begin(), goals.end());
}

Subgoal equation(Term left, Term right) { return {{Condition::Kind::Join, left, right}}; }

template <typename Image>
Term with_arguments(const Modulo& modulo, Term term, const Image& image) {
  const Term changed = map_arguments(modulo.terms(), term, image);
  return changed == term ? term : modulo.apply(term.symbol(), changed.arguments());
}

/// Drops the goals that name a choice whose result the later ones have no use for.
void drop_unused_names(std::vector<Subgoal>& goals) {
  for (std::size_t i = goals.size() - 1; i-- > 0;) {
    const auto name = goals.begin() + static_cast<std::ptrdiff_t>(i);
    const auto uses_it = [&](const Subgoal& later) {
      return has_subterm(later.equation.left, name->equation.right) ||
             has_subterm(later.equation.right, name->equation.right);
    };
    if (std::none_of(name + 1, goals.end(), uses_it)) goals.erase(name);
  }
}

}  // namespace

Simplifier::Simplifier(const Setting& setting, std::uint32_t named)
    : setting_(setting),
      program_(setting.rules.program()),
      terms_(setting.results),
      modulo_(setting.rules.theories(), terms_, [this] { setting_.budget.check(terms_.bytes()); }),
      named_(named),
      theory_(program_, [this](SymbolId symbol) { return is_theory_symbol(program_, symbol); }),
      choices_(program_,
               [this](SymbolId symbol) {
                 return distrusted_.contains(symbol) || is_seen_to_choose(setting_.rules, symbol);
               }),
      doubts_(program_, [this](SymbolId symbol) { return doubt_about(setting_.rules, symbol) != Doubt::None; }) {}

bool Simplifier::withdraw_trust(const std::vector<Condition>& goals) {
  const std::size_t before = distrusted_.size();
  Reach(program_, [&](SymbolId symbol) {
    setting_.budget.check(terms_.bytes());
    if (!choices_.find(symbol) && doubt_about(setting_.rules, symbol) >= at_stake_) distrusted_.insert(symbol);
    return false;
  }).find(goals);
  choices_.forget();
  return distrusted_.size() > before;
}

bool Simplifier::chooses_at_root(Term term) {
  if (!term.is_application() || program_.is_free(term.symbol())) return false;
  return choices_.find(term.symbol()) || has_subterm(term, [&](Term part) {
           return part.is_application() && program_.signature[part.symbol()].kind == SymbolKind::Closure &&
                  choices_.find(part.symbol());
         });
}

Simplifier::Fit Simplifier::fit_of_ordinary_rules(Term call) const {
  Fit fit = Fit::None;
  for (const std::uint32_t index : program_.rules_of(call.symbol())) {
    const Rule& rule = program_.rules()[index];
    Substitution matcher;
    if (rule.otherwise ||
        !each_extended_match(modulo_, modulo_.canonical(rule.left), call, matcher, [](Term) { return true; }))
      continue;
    if (rule.conditions.empty()) return Fit::Sure;
    fit = Fit::Conditional;
  }
  return fit;
}

/// Of a call on normal forms. Its first result may not be its best, so it is evaluated only if matching cannot tell.
bool Simplifier::is_redex(Term call, std::uint32_t unused) {
  const Fit fit = fit_of_ordinary_rules(call);
  if (fit == Fit::None && setting_.rules.definition(call.symbol()).otherwise.empty()) return false;
  return fit == Fit::Sure || normal_form(call, unused, false) != call;
}

bool Simplifier::is_reducible(Term term, std::uint32_t unused) {
  if (!choices_.find(term)) return normal_form(term, unused, false) != term;
  check_depth();
  return is_value(term) &&
         (std::ranges::any_of(term.arguments(), [&](Term part) { return is_reducible(part, unused); }) ||
          is_redex(term, unused));
}

bool Simplifier::is_held_irreducible(Term term, const Problem& problem) const {
  const auto is_before = [](Term a, Term b) { return std::is_lt(compare(a, b)); };
  const auto holds_it = [&](Term part) {
    return part == term || (modulo_.theories().is_sum(term) && part.is(term.symbol()) &&
                            std::ranges::includes(part.arguments(), term.arguments(), is_before));
  };
  return std::ranges::any_of(problem.irreducible, [&](Term held) { return has_subterm(held, holds_it); });
}

Term Simplifier::normal_form(Term term, std::uint32_t unused, bool traced) {
  const Tracer silent;
  return evaluate({setting_.rules, traced ? setting_.tracer : silent, terms_, setting_.budget, false, setting_.machine},
                  term, unused);
}

void Simplifier::instantiate(Problem& problem, const Substitution& unifier) {
  const auto instance = [&](Term term) { return modulo_.canonical(unifier.resolve(terms_, term)); };
  for (Subgoal& goal : problem.goals) {
    const Condition old = goal.equation;
    goal.equation = {old.kind, instance(old.left), instance(old.right)};
    goal.waits = goal.waits && goal.equation.left == old.left && goal.equation.right == old.right;
  }
  for (Term& value : problem.values) value = instance(value);
}

/// Puts a variable for each call that may choose, and adds a goal that defines it. A term can then be copied
/// without making one choice into two.
Term Simplifier::name_choices(Term term, Problem& problem, std::vector<Subgoal>& named) {
  if (!choices_.find(term) || (is_value(term) && is_held_irreducible(term, problem))) return term;
  // Only one side of `?` will be needed.
  if (!term.is(builtin::kChoice)) {
    term = with_arguments(modulo_, term, [&](Term part) { return name_choices(part, problem, named); });
  }
  if (!chooses_at_root(term)) return term;
  if (valley::is_value(program_, term.symbol())) {
    term = with_arguments(modulo_, term, [&](Term part) { return rewritten(part, problem.unused); });
    if (term.is_ground() && !is_redex(term, problem.unused)) return term;
  }
  named.push_back(equation(term, terms_.variable(problem.unused++)));
  return named.back().equation.right;
}

Term Simplifier::rewritten(Term term, std::uint32_t unused) {
  const Term result = normal_form(term, unused, true);
  if (result != term && !term.is_ground()) at_stake_ = Doubt::OnUnknowns;
  return result;
}

Term Simplifier::rewrite_side(Term side, bool keep_root, Problem& problem, std::vector<Subgoal>& named) {
  if (!keep_root) {
    const Term plain = name_choices(side, problem, named);
    return rewritten(plain, problem.unused);
  }
  if (side.is(builtin::kChoice)) return side;
  return with_arguments(modulo_, side, [&](Term part) { return rewrite_side(part, false, problem, named); });
}

Simplifier::Change Simplifier::rewrite(Problem& problem, std::size_t index) {
  const Condition old = problem.goals[index].equation;
  std::vector<Subgoal> goals;
  const Term left = rewrite_side(old.left, chooses_at_root(old.left), problem, goals);
  const Term right = rewrite_side(old.right, false, problem, goals);
  if (left == old.left && right == old.right) return Change::None;
  goals.push_back({{old.kind, left, right}});
  drop_unused_names(goals);
  replace_goal(problem, index, goals);
  return Change::Made;
}

Simplifier::Change Simplifier::decompose(Problem& problem, std::size_t index) {
  const auto [kind, left, right] = problem.goals[index].equation;
  const auto is_free = [&](Term term) {
    if (!term.is_application()) return term.is_literal();
    return program_.is_free(term.symbol()) ||
           (modulo_.theories().commutes(term.symbol()) && program_.rules_of(term.symbol()).empty());
  };
  std::vector<Subgoal> goals;
  if (kind == Condition::Kind::Differ) {
    goals = {equation(terms_.apply(builtin::kNotEqual, {left, right}), terms_.apply(builtin::kTrue))};
  } else if (left.is(builtin::kEqual) && right.is(builtin::kTrue)) {
    goals = {equation(left[0], left[1])};
  } else if (is_free(left) && is_free(right) && (left.is_literal() ? left != right : !right.is(left.symbol()))) {
    return Change::Clash;
  } else if (is_free(left) && is_free(right) && (left.is_literal() || !modulo_.theories().commutes(left.symbol()))) {
    for (std::size_t i = 0; i < left.arity(); ++i) goals.push_back({{kind, left[i], right[i]}});
  } else if (left != right || !is_value(left) || choices_.find(left)) {
    return Change::None;
  }
  replace_goal(problem, index, goals);
  return Change::Made;
}

/// The variable of a pattern stands for a term that need not have a value.
Simplifier::Change Simplifier::bind_pattern(Problem& problem, std::size_t index) {
  const Condition goal = problem.goals[index].equation;
  const Term variable = goal.left;
  const auto is_held = [&](Term held) { return has_subterm(held, variable); };
  if (goal.kind != Condition::Kind::Match || !variable.is_variable() || has_subterm(goal.right, variable) ||
      choices_.find(goal.right) || std::ranges::any_of(problem.irreducible, is_held)) {
    return Change::None;
  }
  Substitution binding;
  binding.bind(variable.variable(), goal.right);
  replace_goal(problem, index, {});
  instantiate(problem, binding);
  return Change::Made;
}

Simplifier::Change Simplifier::eliminate(Problem& problem, std::size_t index) {
  Term variable = problem.goals[index].equation.left;
  Term image = problem.goals[index].equation.right;
  if (image.is_variable()) std::swap(variable, image);
  if (!variable.is_variable() || has_subterm(image, variable) || !is_value(image) || choices_.find(image)) {
    return Change::None;
  }
  // A choice that is held to be irreducible must stay so. But an image that an instance may rewrite is not yet final.
  const auto rests_on_it = [&](Term held) { return has_subterm(held, variable) && choices_.find(held); };
  if (!image.is_ground() && theory_.find(image) && std::ranges::any_of(problem.irreducible, rests_on_it))
    return Change::None;
  if (setting_.tracer) {
    setting_.tracer({.kind = Step::Kind::Unify, .unifier = {{variable, image}}, .term = image, .other = image});
  }
  Substitution binding;
  binding.bind(variable.variable(), image);
  replace_goal(problem, index, {});
  instantiate(problem, binding);
  for (Term& held : problem.irreducible) {
    if (!rests_on_it(held)) continue;
    held = modulo_.instance(held, binding);
    if (is_reducible(held, problem.unused)) return Change::Clash;
  }
  return Change::Made;
}

void Simplifier::rename(Problem& problem) {
  std::unordered_map<Term, Term> renamed;
  const auto rename_in = [&](Term& term) {
    term = map_variables(terms_, term, [&](Term variable) {
      if (variable.variable() < named_) return variable;
      return renamed.try_emplace(variable, terms_.variable(named_ + renamed.size())).first->second;
    });
    term = modulo_.canonical(term);
  };
  std::ranges::for_each(problem.values, rename_in);
  for (Subgoal& goal : problem.goals) {
    rename_in(goal.equation.left);
    rename_in(goal.equation.right);
  }
  std::ranges::for_each(problem.irreducible, rename_in);
  problem.unused = named_ + renamed.size();
}

bool Simplifier::simplify(Problem& problem) {
  if (std::ranges::any_of(problem.irreducible, [&](Term held) { return is_reducible(held, problem.unused); }))
    return false;
  std::erase_if(problem.irreducible, [&](Term term) { return term.is_ground() || !theory_.find(term); });

  for (std::size_t index = 0; index < problem.goals.size();) {
    Change change = problem.goals[index].waits ? Change::None : decompose(problem, index);
    if (change == Change::None && !problem.goals[index].waits) {
      if (is_in_theory(problem.goals[index].equation)) change = rewrite(problem, index);
      if (change == Change::None) {
        change = bind_pattern(problem, index);
        if (change == Change::None) change = eliminate(problem, index);
        if (change == Change::Made) index = 0;
      }
    }
    if (change == Change::Clash) return false;
    if (change == Change::None) ++index;
  }
  rename(problem);
  return true;
}

}  // namespace valley::rewrite
