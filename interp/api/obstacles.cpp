#include "interp/api/obstacles.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lang/syntax/report.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley::api {
namespace {

/// Whether an instance of `target` can be rewritten at one of its own symbols.
bool may_be_rewritten(const valley::Program& program, const Rule& rule, Term target) {
  TermStore terms(&program.terms);
  const auto offset = static_cast<std::uint32_t>(rule.variables.size());
  return has_subterm(target, [&](Term part) {
    return part.is_application() && std::ranges::any_of(program.rules_of(part.symbol()), [&](std::uint32_t place) {
             Substitution unifier;
             return unify(part, shift_variables(terms, program.rules()[place].left, offset), unifier);
           });
  });
}

/// The engines join the two sides of a condition. That is rewriting one to the other only if the other stays put.
std::optional<Diagnostic> obstacle_in_conditions(const valley::Program& program, const Rule& rule) {
  for (const Condition& condition : rule.conditions) {
    if (program.condition_type == ConditionType::SemiEquational) {
      return Diagnostic{Severity::Warning,
                        rule.span,
                        "`eval` and `solve` take a semi-equational condition to hold only where its sides join",
                        {"that is the same if the rules are confluent, as they are after `complete`"}};
    }
    if (condition.kind == Condition::Kind::Join && may_be_rewritten(program, rule, condition.right)) {
      return Diagnostic{Severity::Error,
                        rule.span,
                        "`eval` and `solve` cannot test an oriented condition whose right side can be rewritten",
                        {"`complete` and `prove` read it as an equation"}};
    }
  }
  return std::nullopt;
}

std::optional<Diagnostic> obstacle_in_theories(const valley::Program& program) {
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    const Symbol& symbol = program.signature[SymbolId{i}];
    if (symbol.theory != Theory::Associative) continue;
    return Diagnostic{
        .message = fmt::format("`eval` and `solve` cannot work modulo the associativity of {} without commutativity",
                               quote(symbol.name)),
        .notes = {"`complete` and `prove` read it as an equation"}};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Diagnostic> obstacle_to_evaluation(const valley::Program& program) {
  if (auto obstacle = obstacle_in_theories(program)) return obstacle;
  if (program.condition_type != ConditionType::Join) {
    for (const Rule& rule : program.rules()) {
      if (auto obstacle = obstacle_in_conditions(program, rule)) return obstacle;
    }
  }
  if (program.equations.empty()) return std::nullopt;
  const bool several = program.equations.size() > 1;
  Diagnostic warning{Severity::Warning,
                     program.equations.front().span,
                     several ? "`eval` and `solve` do not use equations, of which this is the first"
                             : "`eval` and `solve` do not use this equation",
                     {"an equation has no direction until `complete` has run"}};
  if (program.notation == Notation::Valley) warning.notes.emplace_back("for a rule write `->`, and for a goal `=?`");
  return warning;
}

}  // namespace valley::api
