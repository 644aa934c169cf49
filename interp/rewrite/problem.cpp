#include "interp/rewrite/problem.hpp"

#include <algorithm>
#include <unordered_map>

#include "interp/rewrite/ac/planner.hpp"
#include "interp/rewrite/evaluate.hpp"
#include "interp/rewrite/join.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/unify_modulo.hpp"

namespace valley::rewrite {
namespace {

bool occurs(Term variable, Term term) { return std::ranges::count(variables_of(term), variable) > 0; }

void replace_goal(Problem& problem, std::size_t index, const std::vector<Subgoal>& goals) {
  const auto place = problem.goals.erase(problem.goals.begin() + static_cast<std::ptrdiff_t>(index));
  problem.goals.insert(place, goals.begin(), goals.end());
}

Subgoal equation(Term left, Term right) { return {{Condition::Kind::Join, left, right}}; }

}  // namespace

bool is_theory_symbol(const Program& program, SymbolId symbol) {
  if (program.signature[symbol].theory != Theory::Free) return true;
  const std::span<const std::uint32_t> rules = program.rules_of(symbol);
  if (!rules.empty() && program.signature[symbol].origin == Origin::Declared &&
      is_sort(program.signature, program.signature[symbol].result)) {
    return true;
  }
  return !std::ranges::all_of(rules,
                              [&](std::uint32_t i) { return is_constructor_based(program, program.rules()[i]); });
}

Simplifier::Simplifier(const Setting& setting, std::uint32_t named)
    : setting_(setting),
      program_(setting.rules.program()),
      terms_(setting.results),
      modulo_(setting.rules.theories(), terms_, [this] { setting_.budget.check(terms_.bytes()); }),
      named_(named),
      theory_(program_, [this](SymbolId symbol) { return is_theory_symbol(program_, symbol); }),
      choices_(program_, [this](SymbolId symbol) { return chooses_itself(symbol); }) {}

/// Simplification keeps one result only, so it must leave alone whatever can have two.
bool Simplifier::chooses_itself(SymbolId symbol) {
  const auto searches = [&](std::uint32_t index) { return has_extra_variables(program_.rules()[index]); };
  if (symbol == builtin::kChoice || std::ranges::any_of(program_.rules_of(symbol), searches)) return true;
  if (builds_values_modulo(program_, symbol)) return false;
  const auto is_modulo = [&](std::uint32_t i) {
    return ac::has_patterns_modulo(modulo_.theories(), program_.rules()[i]);
  };
  if (std::ranges::any_of(program_.rules_of(symbol), is_modulo)) return chooses_modulo(symbol);
  if (program_.rules_of(symbol).size() < 2) return false;

  // The rules for a `sort` are taken to be convergent unless they are seen not to be.
  const bool is_trusted = is_sort(program_.signature, program_.signature[symbol].result);
  TermStore scratch(&program_.terms);
  Joiner joiner(setting_.rules, scratch);
  return setting_.rules.is_ambiguous(symbol, scratch, [&](const CriticalPair& pair) {
    return (is_trusted && !pair.conditions.empty()) || joiner.joins(pair);
  });
}

/// A rule with a sum in its pattern overlaps even itself, as `size(x & y) -> size(x) + size(y)` does, in pairs that
/// often join only by induction. So it counts as a choice only where a pair comes to two different values.
bool Simplifier::chooses_modulo(SymbolId symbol) {
  constexpr std::size_t kPairsPerOverlap = 32;
  Joiner joiner(setting_.rules, terms_);
  const auto disagree = [&](const Rule& first, const Rule& second) {
    const std::uint32_t offset = first.variables.size();
    const auto apart = [&](Term term) { return modulo_.canonical(shift_variables(terms_, term, offset)); };
    Unifiers overlaps(modulo_, modulo_.canonical(first.left), apart(second.left), offset + second.variables.size());
    return std::ranges::any_of(overlaps.next_minimal(kPairsPerOverlap), [&](const ModuloUnifier& overlap) {
      const auto result = [&](Term right) { return joiner.normal_form(modulo_.instance(right, overlap.substitution)); };
      const Term one = result(modulo_.canonical(first.right));
      const Term other = result(apart(second.right));
      return one && other && one != other && is_value(one) && is_value(other);
    });
  };
  const std::span<const std::uint32_t> indices = program_.rules_of(symbol);
  for (std::size_t i = 0; i < indices.size() && !joiner.is_spent(); ++i) {
    const Rule& rule = program_.rules()[indices[i]];
    for (const std::uint32_t earlier : indices.first(i + 1)) {
      const Rule& other = program_.rules()[earlier];
      if (other.otherwise == rule.otherwise && disagree(other, rule)) return true;
    }
  }
  return false;
}

bool Simplifier::is_choosing_call(Term term) {
  return term.is_application() && !program_.is_free(term.symbol()) && choices_.find(term);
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
  if (!choices_.find(term)) return term;
  check_depth();
  std::vector<Term> arguments;
  for (const Term argument : term.arguments()) arguments.push_back(name_choices(argument, problem, named));
  term = modulo_.apply(term.symbol(), arguments);
  if (!is_choosing_call(term)) return term;
  named.push_back(equation(term, terms_.variable(problem.unused++)));
  return named.back().equation.right;
}

Term Simplifier::rewrite_side(Term side, bool keep_root, Problem& problem, std::vector<Subgoal>& named) {
  if (!keep_root) {
    const Term plain = name_choices(side, problem, named);
    return normal_form(plain, problem.unused, true);
  }
  std::vector<Term> arguments;
  for (const Term argument : side.arguments()) arguments.push_back(rewrite_side(argument, false, problem, named));
  return modulo_.apply(side.symbol(), arguments);
}

Simplifier::Change Simplifier::rewrite(Problem& problem, std::size_t index) {
  const Condition old = problem.goals[index].equation;
  std::vector<Subgoal> goals;
  if (old.left.is(builtin::kChoice) && !choices_.find(old.right)) return Change::None;
  const Term left = rewrite_side(old.left, is_choosing_call(old.left), problem, goals);
  const Term right = rewrite_side(old.right, false, problem, goals);
  if (left == old.left && right == old.right) return Change::None;
  goals.push_back(equation(left, right));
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
    for (std::size_t i = 0; i < left.arity(); ++i) goals.push_back(equation(left[i], right[i]));
  } else if (left != right || !is_value(left) || choices_.find(left)) {
    return Change::None;
  }
  replace_goal(problem, index, goals);
  return Change::Made;
}

Simplifier::Change Simplifier::eliminate(Problem& problem, std::size_t index) {
  Term variable = problem.goals[index].equation.left;
  Term image = problem.goals[index].equation.right;
  if (image.is_variable()) std::swap(variable, image);
  if (!variable.is_variable() || occurs(variable, image) || !is_value(image) || choices_.find(image)) {
    return Change::None;
  }
  if (setting_.tracer) {
    setting_.tracer({.kind = Step::Kind::Unify, .unifier = {{variable, image}}, .term = image, .other = image});
  }
  // The image may become reducible later, so it must not enter `irreducible`.
  Substitution binding;
  binding.bind(variable.variable(), image);
  replace_goal(problem, index, {});
  instantiate(problem, binding);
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
  const auto is_reducible = [&](Term term) {
    return !choices_.find(term) && normal_form(term, problem.unused, false) != term;
  };
  if (std::ranges::any_of(problem.irreducible, is_reducible)) return false;
  std::erase_if(problem.irreducible, [&](Term term) { return term.is_ground() || !theory_.find(term); });

  for (std::size_t index = 0; index < problem.goals.size();) {
    Change change = problem.goals[index].waits ? Change::None : decompose(problem, index);
    if (change == Change::None && !problem.goals[index].waits) {
      if (is_in_theory(problem.goals[index].equation)) change = rewrite(problem, index);
      if (change == Change::None && eliminate(problem, index) == Change::Made) {
        index = 0;
        continue;
      }
    }
    if (change == Change::Clash) return false;
    if (change == Change::None) ++index;
  }
  rename(problem);
  return true;
}

}  // namespace valley::rewrite
