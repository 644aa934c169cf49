#include "interp/rewrite/ac/planner.hpp"

#include <algorithm>
#include <map>

#include "interp/rewrite/ac/draft.hpp"
#include "interp/rewrite/shapes.hpp"

namespace valley::ac {
namespace {

/// A rule, and the patterns that it has yet to test. Rows that agree so far have them for the same positions.
struct Candidate {
  Draft* draft;
  std::vector<Obligation> columns;
};

using Candidates = std::vector<Candidate>;

std::optional<std::size_t> column_needed_by_all(const Candidates& rows) {
  for (std::size_t column = 0; column < rows[0].columns.size(); ++column) {
    const auto ignores = [&](const Candidate& row) { return row.columns[column].pattern.is_variable(); };
    if (std::ranges::none_of(rows, ignores)) return column;
  }
  return std::nullopt;
}

/// Tests one column in each row, and parts the rows by what they want there.
std::vector<Candidates> branch_on(Candidates rows, std::size_t column) {
  std::vector<Candidates> branches;
  std::map<std::pair<std::uint64_t, std::size_t>, std::size_t> branch_of;
  for (Candidate& row : rows) {
    const Term pattern = row.columns[column].pattern;
    const std::vector<Obligation> arguments = row.draft->test(row.columns[column]);
    const auto place = row.columns.erase(row.columns.begin() + static_cast<std::ptrdiff_t>(column));
    row.columns.insert(place, arguments.begin(), arguments.end());
    const std::uint64_t head = pattern.is_literal() ? pattern.hash() : index_of(pattern.symbol());
    const auto [known, is_new] = branch_of.try_emplace({head, arguments.size()}, branches.size());
    if (is_new) branches.emplace_back();
    branches[known->second].push_back(std::move(row));
  }
  return branches;
}

/// Emits the tests that are needed, in the order of a definitional tree. False if rules are left side by side.
bool order_tests(Candidates all) {
  bool is_sequential = true;
  std::vector<Candidates> pending;
  if (!all.empty()) pending.push_back(std::move(all));
  while (!pending.empty()) {
    Candidates rows = std::move(pending.back());
    pending.pop_back();
    if (const auto column = rows.size() > 1 ? column_needed_by_all(rows) : std::nullopt) {
      for (Candidates& branch : branch_on(std::move(rows), *column)) pending.push_back(std::move(branch));
      continue;
    }
    is_sequential = is_sequential && rows.size() == 1;
    for (const Candidate& row : rows) row.draft->owe(row.columns);
  }
  return is_sequential;
}

/// A rule for a commutative symbol gets one plan for each order of its arguments.
bool plan_calls(Library& library, const std::vector<const CanonicalRule*>& rules, std::vector<Plan>& plans) {
  std::deque<Draft> drafts;
  Candidates rows;
  for (const CanonicalRule* rule : rules) {
    const Term left = rule->left;
    std::vector<Obligation> columns;
    for (Register i = 0; i < left.arity(); ++i) columns.push_back({left[i], i});
    rows.push_back({&drafts.emplace_back(library, *rule, left.arity()), columns});
    if (!library[left.symbol()].commutes || left[0] == left[1]) continue;
    rows.push_back({&drafts.emplace_back(library, *rule, 2), {{left[1], 0}, {left[0], 1}}});
  }
  const bool is_sequential = order_tests(std::move(rows));
  for (Draft& draft : drafts) plans.push_back(draft.finish());
  return is_sequential;
}

Plan plan_sum(Library& library, const CanonicalRule& rule, Term anchor = {}, Term expected_sum = {}) {
  Draft draft(library, rule, 2);
  draft.expect_sum(expected_sum);
  draft.open_root(anchor);
  return draft.finish();
}

/// Adds plans that together find each redex that holds a given summand. That summand is one that an alien matches, or
/// is the value of a variable like the `x` of `x + i(x)`. It cannot be that only a loose variable has it: the sum would
/// have been a redex without it. False if the rule is not of this kind, or is found as fast without an anchor.
bool plan_anchors(Library& library, const CanonicalRule& rule, Definition& definition) {
  const std::vector<Summand> summands = summands_of(definition.symbol, rule.left);
  const auto needs_scan = [](const Summand& x) { return !x.term.is_variable() && !x.term.is_ground(); };
  if (rule.left.arity() > kSmallSum || std::ranges::none_of(summands, needs_scan)) return false;
  const std::vector<std::uint32_t> uses = count_tested_occurrences(rule);
  std::vector<Term> anchors;
  for (const Summand& summand : summands) {
    if (summand.term.is_variable() && uses[summand.term.variable()] == 1) continue;
    const auto has_as_key = [&](const Summand& alien) {
      if (alien.term.arity() == 0 || library[alien.term.symbol()].commutes) return false;
      return alien.term[library[alien.term.symbol()].key_argument] == summand.term;
    };
    if (summand.term.is_variable() && std::ranges::none_of(summands, has_as_key)) return false;
    anchors.push_back(summand.term);
  }
  for (const Term anchor : anchors) {
    definition.anchored.push_back(plan_sum(library, rule, anchor));
    if (anchor.is_variable()) definition.unanchored.push_back(plan_sum(library, rule, {}, anchor));
  }
  return true;
}

}  // namespace

void plan_rules(Library& library, Definition& definition) {
  std::vector<const CanonicalRule*> ordinary;
  std::vector<const CanonicalRule*> otherwise;
  for (const std::uint32_t index : library.program().rules_of(definition.symbol)) {
    const Rule& written = library.program().rules()[index];
    const CanonicalRule* rule = library.keep({with_nonlinear_patterns(library.modulo(), written), &written});
    (rule->otherwise ? otherwise : ordinary).push_back(rule);
  }
  // Nothing is changed before all is made, since a deep rule can end this with TooDeep.
  Definition made{.symbol = definition.symbol};
  if (definition.is_ac) {
    for (const CanonicalRule* rule : otherwise) made.otherwise.push_back(plan_sum(library, *rule));
    for (const CanonicalRule* rule : ordinary) {
      made.ordinary.push_back(plan_sum(library, *rule));
      if (!otherwise.empty() || !plan_anchors(library, *rule, made)) made.unanchored.push_back(made.ordinary.back());
    }
  } else {
    definition.is_parallel = !plan_calls(library, ordinary, made.ordinary);
    plan_calls(library, otherwise, made.otherwise);
  }
  definition.ordinary = std::move(made.ordinary);
  definition.otherwise = std::move(made.otherwise);
  definition.anchored = std::move(made.anchored);
  definition.unanchored = std::move(made.unanchored);
}

Rule with_nonlinear_patterns(const Modulo& modulo, Rule rule) {
  std::vector<Term> all{rule.left, rule.right};
  for (const Condition& condition : rule.conditions) all.insert(all.end(), {condition.left, condition.right});
  const std::vector<std::uint32_t> uses = count_occurrences(all, rule.variables.size());
  std::vector<Condition> kept;
  for (const Condition& condition : rule.conditions) {
    const auto [kind, left, right] = condition;
    const bool restores = kind == Condition::Kind::Join && left.is_variable() && right.is_variable() &&
                          uses[left.variable()] == 2 && !kept.empty() && kept.back().kind == Condition::Kind::Match &&
                          std::ranges::count(variables_of(kept.back().left), left) > 0;
    if (restores) {
      Substitution back;
      back.bind(left.variable(), right);
      kept.back().left = modulo.instance(kept.back().left, back);
    } else {
      kept.push_back({kind, kind == Condition::Kind::Match ? modulo.canonical(left) : left, right});
    }
  }
  rule.left = modulo.canonical(rule.left);
  rule.conditions = std::move(kept);
  return rule;
}

}  // namespace valley::ac
