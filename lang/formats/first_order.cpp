#include "lang/formats/first_order.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "lang/program/show.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley {
namespace {

bool is_operation(const Symbol& symbol) {
  return symbol.kind == SymbolKind::Constructor || symbol.kind == SymbolKind::Function;
}

/// Without sorts, such a side would stand for the terms of every sort.
bool is_lone_variable(Term side, Term other) { return side.is_variable() && !has_subterm(other, side); }

}  // namespace

FirstOrder::FirstOrder(Writing& writing, const Dialect& dialect, std::span<const Term> further)
    : writing_(writing), program_(writing.program), dialect_(dialect), axioms_(axioms_of(program_, further)) {
  clauses_ = axioms_.rules;
  clauses_.insert(clauses_.end(), axioms_.equations.begin(), axioms_.equations.end());
  // The user's own rules come first, so that a fault is shown in them.
  std::stable_partition(clauses_.begin(), clauses_.end(),
                        [&](const Rule* rule) { return !program_.is_standard(rule->span); });
  if (!dialect.has_builtins) {
    for (const Rule* rule : clauses_) check(*rule);
  }
  symbols_ = axioms_.symbols;
  const std::set<SymbolId> used(symbols_.begin(), symbols_.end());
  for (std::uint32_t i = 0; i < program_.signature.size(); ++i) {
    const SymbolId id{i};
    if (is_operation(program_.signature[id]) && !program_.is_standard(id) && !used.contains(id)) symbols_.push_back(id);
  }
  name_symbols();
}

void FirstOrder::check(const Rule& rule) const {
  const auto refuse = [&](std::string_view what) {
    fail(rule.span, fmt::format("the {} format cannot express {}", dialect_.name, what));
  };
  if (rule.otherwise) refuse("`otherwise`");
  if (std::ranges::count(rule.conditions, Condition::Kind::Differ, &Condition::kind) > 0)
    refuse("a condition that two terms differ");
  for (const Term term : terms_of(rule)) {
    if (const auto what = beyond_first_order(program_, term)) refuse(*what);
  }
}

/// Those that can keep their names choose first.
void FirstOrder::name_symbols() {
  for (const bool keeps_name : {true, false}) {
    for (const SymbolId id : symbols_) {
      const std::string& own = program_.signature[id].name;
      const std::string wanted =
          dialect_.symbol_name(id == builtin::kNil || id == builtin::kCons ? spelt_out(own) : own);
      if ((wanted == own && !program_.is_standard(id)) == keeps_name) names_[id] = dialect_.quoted(namer_.take(wanted));
    }
  }
}

const std::vector<std::string>& FirstOrder::enter(std::span<const Variable> variables) {
  Namer namer(&namer_);
  variables_.clear();
  for (const Variable& variable : variables)
    variables_.push_back(dialect_.quoted_variable(namer.take(dialect_.variable_name(variable.name))));
  return variables_;
}

void FirstOrder::write(Term term) {
  check_depth();
  std::string& text = writing_.text;
  if (term.arity() == 0) {
    text += term.is_variable() ? variables_[term.variable()] : name(term.symbol());
    return;
  }
  text += dialect_.has_s_expressions ? '(' + name(term.symbol()) + ' ' : name(term.symbol()) + '(';
  for (std::size_t i = 0; i < term.arity(); ++i) {
    if (i > 0) text += dialect_.has_s_expressions ? " " : ", ";
    write(term[i]);
  }
  text += ')';
}

void FirstOrder::drop_sorts(bool keeps_bool) {
  std::set<SymbolId> sorts;
  const auto add = [&](Term type) {
    if (type && type.is_application() && !(keeps_bool && type.is(builtin::kBool))) sorts.insert(type.symbol());
  };
  for (const SymbolId id : symbols_) {
    add(program_.signature[id].result);
    for (const Term type : program_.signature[id].parameters) add(type);
  }
  if (sorts.size() < 2) return;
  for (const Rule* rule : axioms_.equations) {
    if (!is_lone_variable(rule->left, rule->right) && !is_lone_variable(rule->right, rule->left)) continue;
    fail(rule->span, fmt::format("the {} format has one sort, where this equation would say more", dialect_.name),
         {"a side that is a variable would stand for the terms of every sort"});
  }
  writing_.report.warn(first_place(),
                       fmt::format("the {} sorts become one in the {} format", sorts.size(), dialect_.name));
}

std::vector<Rule> FirstOrder::equations_as_rules(std::span<const Rule* const> equations) {
  std::vector<Rule> rules;
  for (const Rule* equation : equations) {
    Rule& rule = rules.emplace_back(*equation);
    if (rule.left.is_variable()) std::swap(rule.left, rule.right);
    if (!rule.left.is_variable()) continue;
    fail(rule.span, fmt::format("the {} format cannot express an equation between two variables", dialect_.name));
  }
  if (!rules.empty()) {
    writing_.report.warn(
        rules[0].span, fmt::format("the {} format has no such equations, so they are written as rules", dialect_.name),
        {"they mean the same to `complete` and `prove`, but rewriting with them may not end"});
  }
  return rules;
}

/// To join with a value is to rewrite to it. So where all joins are of that kind, patterns can keep their direction.
ConditionType FirstOrder::condition_type() const {
  if (program_.condition_type != ConditionType::Join) return program_.condition_type;
  bool has_match = false;
  for (const Rule* rule : clauses_) {
    for (const Condition& condition : rule->conditions) {
      has_match = has_match || condition.kind == Condition::Kind::Match;
      const bool is_value = condition.right.is_ground() && has_only_free_symbols(program_, condition.right);
      if (condition.kind == Condition::Kind::Join && !is_value) return ConditionType::Join;
    }
  }
  return has_match ? ConditionType::Oriented : ConditionType::Join;
}

void FirstOrder::leave_out_statements(std::size_t written) {
  if (program_.statements.size() <= written) return;
  const Statement& first = program_.statements[written];
  if (first.negation && first.negation->denials.empty() && first.negation->hypotheses.empty()) return;
  writing_.report.warn(first.span, fmt::format("{} left out: the {} format has no place for them",
                                               first.negation ? "the goals are" : "statements are", dialect_.name));
}

std::optional<std::string> beyond_first_order(const Program& program, Term term) {
  std::optional<std::string> what;
  visit_subterms(term, [&](Term part) {
    if (what || part.is_variable()) return false;
    if (part.is_literal()) {
      what = part.is_integer() ? "the built-in integers" : "the built-in characters";
    } else if (const Symbol& symbol = program.signature[part.symbol()];
               symbol.kind == SymbolKind::Closure || symbol.builtin == Builtin::Apply) {
      what = "a function as a value";
    } else if (symbol.builtin != Builtin::None) {
      what = symbol.builtin == Builtin::Numeral ? "a numeral this large" : "the built-in " + quote(symbol.name);
    }
    return !what;
  });
  return what;
}

bool has_only_free_symbols(const Program& program, Term term) {
  return !has_subterm(term, [&](Term part) { return part.is_application() && !program.is_free(part.symbol()); });
}

std::pair<Term, Term> sides_of(const Condition& condition) {
  if (condition.kind == Condition::Kind::Match) return {condition.right, condition.left};
  return {condition.left, condition.right};
}

}  // namespace valley
