#include "interp/rewrite/explain/reducts.hpp"

#include <algorithm>
#include <utility>

#include "interp/rewrite/step_name.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/match_modulo.hpp"
#include "lang/term/subterms.hpp"

namespace valley::explain {
namespace {

constexpr std::uint64_t kStepsForConditions = 5000;
/// For one rule at one position: ways to match modulo AC, and solutions of its conditions.
constexpr std::size_t kMostWays = 16;

bool has_patterns(const Rule& rule) {
  return std::ranges::any_of(rule.conditions, [](const Condition& c) { return c.kind == Condition::Kind::Match; });
}

/// What `if`, `let` and a lambda have captured is printed within their bodies, and waits while anything else can move.
std::size_t first_captured(const Symbol& symbol, std::size_t arity) {
  return symbol.origin == Origin::If || symbol.origin == Origin::Let ? arity - symbol.captured : arity;
}

}  // namespace

ReductFinder::ReductFinder(const Program& program, std::uint32_t unknowns, Budget& budget)
    : program_(program),
      unknowns_(unknowns),
      budget_(budget),
      terms_(&program.terms),
      rules_(program),
      modulo_(rules_.theories(), terms_, [this] { budget_.check(terms_.bytes()); }),
      rewriter_(make_rewriter(program)),
      watched_(make_rewriter(program, [this](const Step& step) { watch(step); })) {}

Reducts ReductFinder::reducts_of(Term term) {
  if (term.size() > kLargestTerm) return {.is_complete = false};
  Reducts found = within(term);
  std::optional<FirstStep> first = first_step(term, found);
  if (!first) return found;
  if (found.all.empty()) {
    // The term is no normal form, though no rule matches as it stands: a large numeral has to be unfolded, say.
    if (chooses(term) || !first->reduct.term) return {.is_complete = false};
    found.all.push_back(std::move(first->reduct));
    return found;
  }
  auto same = std::ranges::find(found.all, first->reduct.term, &Reduct::term);
  if (same == found.all.end()) same = std::ranges::find(found.all, first->reduct.position, &Reduct::position);
  if (same != found.all.end()) found.outermost = static_cast<std::size_t>(same - found.all.begin());
  return found;
}

Reducts ReductFinder::within(Term term) {
  check_depth();
  if (!term.is_application()) return {};
  Reducts found = at_root(term);
  const std::size_t captured = first_captured(program_.signature[term.symbol()], term.arity());
  for (std::uint32_t place = 0; place < term.arity() && (place != captured || found.all.empty()); ++place) {
    Reducts inner = within(term[place]);
    found.is_complete = found.is_complete && inner.is_complete;
    for (Reduct& reduct : inner.all) {
      budget_.check(terms_.bytes());
      std::vector<Term> arguments(term.arguments().begin(), term.arguments().end());
      arguments[place] = reduct.term;
      reduct.term = modulo_.apply(term.symbol(), arguments);
      reduct.position.insert(reduct.position.begin(), place);
      found.all.push_back(std::move(reduct));
    }
  }
  return found;
}

const Reducts& ReductFinder::at_root(Term call) {
  if (const auto known = at_root_.find(call); known != at_root_.end()) return known->second;
  Reducts found;
  const Builtin builtin = program_.signature[call.symbol()].builtin;
  bool needs_rewriter = builtin != Builtin::None && builtin != Builtin::Choice && builtin != Builtin::Numeral;
  if (builtin == Builtin::Choice) found.all = {{call[0], "?"}, {call[1], "?"}};
  for (const std::uint32_t place : program_.rules_of(call.symbol())) {
    const Rule& rule = program_.rules()[place];
    if (rule.otherwise || (has_patterns(rule) && !chooses(call))) {
      needs_rewriter = true;
    } else {
      apply_rule(rule, call, found);
    }
  }
  if (needs_rewriter) ask_rewriter(call, found);
  return at_root_[call] = std::move(found);
}

void ReductFinder::apply_rule(const Rule& rule, Term call, Reducts& found) {
  Substitution matcher;
  std::size_t ways = 0;
  const bool has_more = each_extended_match(modulo_, canonical(rule.left), call, matcher, [&](Term rest) {
    if (++ways > kMostWays) return true;
    if (copies_choice(rule, matcher)) return false;
    for (const Substitution& solution : satisfy(rule, matcher, found)) {
      const Term result = canonical(solution.apply(terms_, rule.right));
      found.all.push_back(
          {rest ? modulo_.apply(call.symbol(), {result, rest}) : result, show_rule_name(program_, rule)});
    }
    return false;
  });
  if (has_more) found.is_complete = false;
}

/// Built-in functions, `otherwise` and lazy patterns are as the rewriter has them.
void ReductFinder::ask_rewriter(Term call, Reducts& found) {
  std::optional<FirstStep> first = first_step(call, found);
  if (!first || !first->reduct.position.empty()) return;
  if (const Rule* rule = first->rule; rule != nullptr && chooses(call)) {
    // A search may commit to a rule before it has tested the conditions.
    Substitution matcher;
    if (!rule->conditions.empty()) found.is_complete = false;
    if (!rule->conditions.empty() || !match(modulo_, canonical(rule->left), call, matcher)) return;
    if (copies_choice(*rule, matcher)) return;
  }
  if (first->reduct.term) {
    found.all.push_back(std::move(first->reduct));
  } else {
    found.is_complete = false;
  }
}

/// The extensions of `matcher` under which the rule's conditions hold.
std::vector<Substitution> ReductFinder::satisfy(const Rule& rule, const Substitution& matcher, Reducts& found) {
  Statement goals{.kind = Statement::Kind::Solve, .variables = rule.variables};
  bool searches = false;
  bool has_unknowns = false;
  for (std::uint32_t variable = 0; variable < rule.variables.size(); ++variable) {
    goals.variables[variable].name = "listed";
    searches = searches || !matcher[variable];
    has_unknowns = has_unknowns || (matcher[variable] && !matcher[variable].is_ground());
  }
  for (const auto& [kind, left, right] : rule.conditions) {
    const Condition& goal = goals.conditions.emplace_back(
        Condition{kind == Condition::Kind::Differ ? kind : Condition::Kind::Join,
                  modulo_.nested(matcher.apply(terms_, left)), modulo_.nested(matcher.apply(terms_, right))});
    searches = searches || chooses(goal.left) || chooses(goal.right);
  }
  std::vector<Substitution> solutions;
  bool is_decided = !searches || !has_unknowns;
  const auto decide = [&](Budget& budget) {
    if (searches) is_decided = solve(goals, matcher, budget, solutions);
    if (!searches && hold(goals.conditions, budget)) solutions.push_back(matcher);
  };
  if (!is_decided || !try_briefly(decide) || !is_decided) found.is_complete = false;
  return solutions;
}

bool ReductFinder::hold(const std::vector<Condition>& conditions, Budget& budget) {
  return std::ranges::all_of(conditions, [&](const Condition& condition) {
    const Term left = canonical(rewriter_->evaluate(condition.left, unknowns_, terms_, budget));
    const Term right = canonical(rewriter_->evaluate(condition.right, unknowns_, terms_, budget));
    if (condition.kind == Condition::Kind::Join) return left == right;
    return left != right && left.is_ground() && right.is_ground();
  });
}

/// Adds the solutions that leave nothing open, and tells whether those are all.
bool ReductFinder::solve(const Statement& goals, const Substitution& matcher, Budget& budget,
                         std::vector<Substitution>& solutions) {
  const std::unique_ptr<Answers> answers = rewriter_->solve(goals, Search::Fair, terms_, budget);
  while (const std::optional<Answer> answer = answers->next()) {
    if (!answer->constraints.empty() || solutions.size() == kMostWays) return false;
    Substitution solution = matcher;
    for (std::uint32_t variable = 0; variable < answer->values.size(); ++variable) {
      if (matcher[variable]) continue;
      if (!answer->values[variable].is_ground()) return false;
      solution.bind(variable, answer->values[variable]);
    }
    solutions.push_back(std::move(solution));
  }
  return true;
}

std::optional<ReductFinder::FirstStep> ReductFinder::first_step(Term term, Reducts& found) {
  const bool has_ended =
      try_briefly([&](Budget& budget) { watched_->evaluate(modulo_.nested(term), unknowns_, terms_, budget); });
  if (!has_ended && !seen_) found.is_complete = false;
  return std::exchange(seen_, std::nullopt);
}

void ReductFinder::watch(const Step& step) {
  if (step.depth > 0 || step.other || step.kind == Step::Kind::Unify) return;
  seen_ = {{step.term.size() > kLargestTerm ? Term() : canonical(copy_into(terms_, step.term)),
            step.rule != nullptr ? show_rule_name(program_, *step.rule) : show_builtin(program_, step.symbol),
            step.position},
           step.rule};
  // The one exception after which an engine can run again.
  throw LimitReached(Limit::Steps);
}

/// False if the work was not done within its own small budget.
bool ReductFinder::try_briefly(const std::function<void(Budget&)>& work) {
  Limits limits = budget_.limits();
  limits.seconds -= budget_.seconds();
  limits.steps = kStepsForConditions;
  Budget budget(limits);
  try {
    work(budget);
    return true;
  } catch (const LimitReached&) {
    budget_.check(terms_.bytes());
    return false;
  }
}

/// A function value makes no choice until it is applied.
bool ReductFinder::chooses(Term term) {
  return has_subterm(term, [&](Term part) {
    return part.is_application() && !program_.is_free(part.symbol()) && rules_.may_choose(part);
  });
}

bool ReductFinder::copies_choice(const Rule& rule, const Substitution& matcher) {
  // A variable that a condition reads counts as copied.
  std::vector<Term> users{rule.right};
  for (const auto& [kind, left, right] : rule.conditions) users.insert(users.end(), {left, left, right, right});
  const std::vector<std::uint32_t> in_left = count_occurrences({&rule.left, 1}, rule.variables.size());
  const std::vector<std::uint32_t> uses = count_occurrences(users, rule.variables.size());
  for (std::uint32_t variable = 0; variable < uses.size(); ++variable) {
    if (std::max(uses[variable], in_left[variable]) > 1 && matcher[variable] && chooses(matcher[variable])) return true;
  }
  return false;
}

}  // namespace valley::explain
