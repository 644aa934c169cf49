#include "lang/formats/reading.hpp"

#include <algorithm>
#include <unordered_set>

#include "lang/program/axioms.hpp"
#include "lang/term/substitution.hpp"

namespace valley {
namespace {

/// Whether `term` has only free symbols, and variables that are not in `bound`, each once. It adds those.
bool is_pattern(const Program& program, Term term, std::unordered_set<Term>& bound) {
  check_depth();
  if (term.is_variable()) return bound.insert(term).second;
  return program.is_free(term.symbol()) &&
         std::ranges::all_of(term.arguments(), [&](Term argument) { return is_pattern(program, argument, bound); });
}

/// Rewriting to an instance of a pattern is what a Match asks for, and it needs no search.
void use_matches(const Program& program, Rule& rule) {
  std::unordered_set<Term> bound;
  const auto bind = [&](Term term) {
    for (const Term variable : variables_of(term)) bound.insert(variable);
  };
  bind(rule.left);
  for (Condition& condition : rule.conditions) {
    bind(condition.left);
    const Term target = condition.right;
    if (is_pattern(program, target, bound)) condition = {Condition::Kind::Match, target, condition.left};
    bind(target);
  }
}

}  // namespace

void Reading::add_rule(Span span, const Phrase& left, const Phrase& right,
                       std::span<const std::pair<const Phrase*, const Phrase*>> conditions) {
  vocabulary.take_variables();
  const Condition sides = vocabulary.equation(left, right);
  Rule rule{.left = sides.left, .right = sides.right, .span = span};
  for (const auto& [from, to] : conditions) rule.conditions.push_back(vocabulary.equation(*from, *to));
  rule.variables = vocabulary.take_variables();
  if (!conditions.empty()) renumber_variables(program.terms, rule);
  if (!rule.left.is_variable()) return program.add_rule(std::move(rule));
  report.warn(left.span, "a variable is no left side of a rule, so this is read as an equation");
  program.equations.push_back(std::move(rule));
}

void name_variables_apart(std::span<Variable> variables, char mark) {
  std::unordered_set<std::string> names;
  for (Variable& variable : variables) {
    while (!names.insert(variable.name).second) variable.name += mark + std::to_string(names.size());
  }
}

Loaded load_phrases(std::span<const Input> inputs, void (*read)(Reading&)) {
  Loaded loaded{.program = std::make_unique<Program>()};
  Program& program = *loaded.program;
  program.notation = Notation::Prefix;
  for (const Input& input : inputs) loaded.sources.add(input.name, input.bytes);
  on_deep_stack([&] {
    Reading reading{loaded.sources, program};
    reading.report.attempt({}, [&] {
      read(reading);
      classify_operations(program);
      if (program.condition_type != ConditionType::Oriented) return;
      for (Rule& rule : program.edit_rules()) use_matches(program, rule);
    });
    for (std::uint32_t file = 1; file < inputs.size() && reading.report.errors() == 0; ++file) {
      reading.report.attempt({file}, [&] { read_statement(reading, file); });
    }
    loaded.diagnostics = reading.report.take();
  });
  if (has_errors(loaded.diagnostics)) loaded.program.reset();
  return loaded;
}

}  // namespace valley
