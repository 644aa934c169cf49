// The expressions of TIP that bind variables or choose between branches, which become rules.
#include <fmt/core.h>

#include <algorithm>

#include "lang/formats/reading.hpp"
#include "lang/formats/tip_terms.hpp"

namespace valley::tip {
namespace {

/// A default branch is repeated for each constructor that it stands for, so nested ones multiply.
constexpr std::size_t kMostClauses = 200'000;
/// How many phrases are looked at to tell that a `let` binds a name for one use alone.
constexpr std::size_t kLongestSearch = 2000;

bool is_used_once(std::string_view name, const Phrase& body) {
  std::size_t uses = 0;
  std::vector<const Phrase*> pending{&body};
  for (std::size_t seen = 0; seen < kLongestSearch && !pending.empty(); ++seen) {
    const Phrase* next = pending.back();
    pending.pop_back();
    uses += next->is_name() && next->text == name ? 1 : 0;
    for (const Phrase& part : next->parts) pending.push_back(&part);
  }
  return pending.empty() && uses <= 1;
}

}  // namespace

Typed Translator::new_variable(std::string_view name, Term type) {
  variables_.push_back({std::string(name), type});
  return {terms_.variable(static_cast<std::uint32_t>(variables_.size() - 1)), type};
}

void Translator::define(SymbolId function, const Phrase& declarations, const Phrase& body) {
  Definition definition = new_definition();
  definition.arguments = bind(declarations);
  definition.result = program_.signature[function].result;
  add_clauses(body, definition);
  for (const auto& [patterns, right] : definition.clauses) add_rule(function, patterns, right, body.span);
}

void Translator::add_rule(SymbolId function, std::span<const Term> patterns, Term right, Span span) {
  Rule rule{.left = terms_.apply(function, patterns), .span = span};
  std::unordered_map<Term, Term> renamed;
  for (const Term variable : variables_of(rule.left)) {
    renamed[variable] = terms_.variable(static_cast<std::uint32_t>(rule.variables.size()));
    rule.variables.push_back(variables_[variable.variable()]);
  }
  name_variables_apart(rule.variables, '\'');
  const auto rename = [&](Term term) { return map_variables(terms_, term, [&](Term old) { return renamed.at(old); }); };
  rule.left = rename(rule.left);
  rule.right = rename(right);
  program_.add_rule(std::move(rule));
}

void Translator::add_clauses(const Phrase& body, Definition& definition) {
  check_depth();
  if (applies(body, "match") && body[1].is_name()) {
    const Typed subject = expression(body[1]);
    if (subject.term.is_variable() && subject.term.variable() >= definition.first_own) {
      return add_cases(subject, body, definition);
    }
  }
  if (++clause_count_ > kMostClauses) fail(body.span, fmt::format("this has more than {} cases", kMostClauses));
  const Typed right = expression(body, definition.result);
  definition.result = right.type;
  Definition::Clause clause{.right = right.term};
  for (const Typed& argument : definition.arguments) clause.patterns.push_back(matched_.resolve(terms_, argument.term));
  definition.clauses.push_back(std::move(clause));
}

void Translator::add_cases(Typed variable, const Phrase& match, Definition& definition) {
  const auto branches = parts_of(parts_of(match, 3, "(match term ((pattern term) ...))")[2], std::nullopt, "(cases)");
  if (variable.type.is_variable() || program_.signature[variable.type.symbol()].constructors.empty()) {
    fail(match[1].span, fmt::format("`match` needs a datatype, but this has sort {}", quote(show_sort(variable.type))));
  }
  std::vector<SymbolId> left = program_.signature[variable.type.symbol()].constructors;
  for (const Phrase& branch : branches) {
    const Phrase& pattern = parts_of(branch, 2, "(pattern term)")[0];
    const std::optional<SymbolId> symbol = pattern.is_name() ? scope_.find(pattern) : scope_.function(pattern.head());
    if (pattern.is_name() && (!symbol || program_.signature[*symbol].kind != SymbolKind::Constructor)) {
      in_reach_[pattern.text].push_back(variable);
      for (const SymbolId constructor : std::exchange(left, {})) add_case(variable, constructor, branch, definition);
      in_reach_[pattern.text].pop_back();
      continue;
    }
    const Symbol& constructor = program_.signature[*symbol];
    if (constructor.kind != SymbolKind::Constructor || !constructor.result.is(variable.type.symbol())) {
      fail(pattern.span,
           fmt::format("{} is no constructor of {}", quote(constructor.name), quote(show_sort(variable.type))));
    }
    if (constructor.arity != pattern.arguments().size()) {
      fail(pattern.span, fmt::format("{} has {}", quote(constructor.name), count_of(constructor.arity, "field")));
    }
    if (std::erase(left, *symbol) > 0) add_case(variable, *symbol, branch, definition);
  }
  if (!left.empty()) fail(match[0].span, "this `match` has no case for " + quote(program_.signature[left[0]].name));
}

void Translator::add_case(Typed variable, SymbolId constructor, const Phrase& branch, Definition& definition) {
  const auto names = branch[0].arguments();
  const Substitution types(variable.type.arguments());
  std::vector<Term> fields;
  for (const Term type : program_.signature[constructor].parameters) {
    const Typed field = new_variable(names.empty() ? "x" : name_of(names[fields.size()]), types.apply(terms_, type));
    if (!names.empty()) in_reach_[names[fields.size()].text].push_back(field);
    fields.push_back(field.term);
  }
  matched_.bind(variable.term.variable(), terms_.apply(constructor, fields));
  add_clauses(branch[1], definition);
  matched_.bind(variable.term.variable(), {});
  for (const Phrase& field : names) in_reach_[field.text].pop_back();
}

Typed Translator::lift_match(const Phrase& phrase) {
  const Typed subject = expression(parts_of(phrase, 3, "(match term ((pattern term) ...))")[1]);
  Definition definition = new_definition();
  definition.arguments = {new_variable("x", subject.type)};
  add_cases(definition.arguments[0], phrase, definition);
  return call_lifted("match", Origin::Declared, definition, {subject.term}, phrase.span);
}

Typed Translator::lift_if(const Phrase& phrase) {
  const auto parts = parts_of(phrase, 4, "(ite condition term term)");
  const Typed condition = expression(parts[1], terms_.apply(builtin::kBool));
  Definition definition = new_definition();
  definition.arguments = {condition};
  const Typed then = expression(parts[2]);
  definition.result = then.type;
  definition.clauses = {{{terms_.apply(builtin::kTrue)}, then.term},
                        {{terms_.apply(builtin::kFalse)}, expression(parts[3], then.type).term}};
  return call_lifted("if", Origin::If, definition, {condition.term}, phrase.span);
}

/// What needs no sharing is put in the place of its name.
Typed Translator::lift_let(const Phrase& phrase) {
  const auto bindings = parts_of(parts_of(phrase, 3, "(let ((name term) ...) term)")[1], std::nullopt, "(bindings)");
  std::vector<Typed> values;
  for (const Phrase& binding : bindings) values.push_back(expression(parts_of(binding, 2, "(name term)")[1]));
  Definition definition = new_definition();
  std::vector<Term> shared;
  for (std::size_t i = 0; i < bindings.size(); ++i) {
    const std::string_view bound = name_of(bindings[i][0]);
    if (values[i].term.arity() > 0 && !is_used_once(bound, phrase[2])) {
      shared.push_back(values[i].term);
      values[i] = definition.arguments.emplace_back(new_variable(bound, values[i].type));
    }
    in_reach_[bound].push_back(values[i]);
  }
  Typed result;
  if (shared.empty()) {
    result = expression(phrase[2]);
  } else {
    add_clauses(phrase[2], definition);
    result = call_lifted("let", Origin::Declared, definition, std::move(shared), phrase.span);
  }
  unbind(phrase[1]);
  return result;
}

Typed Translator::lift_lambda(const Phrase& phrase) {
  Definition definition = new_definition();
  definition.arguments = bind(parts_of(phrase, 3, "(lambda ((name sort) ...) term)")[1]);
  if (definition.arguments.empty()) fail(phrase[1].span, "a lambda needs a variable");
  const Typed body = expression(phrase[2]);
  unbind(phrase[1]);
  definition.clauses = {{.right = body.term}};
  const std::vector<Term> captured = captured_by(definition);
  std::vector<Term> patterns = captured;
  for (const Typed& argument : definition.arguments) patterns.push_back(argument.term);
  std::vector<Term> types;
  for (const Term variable : patterns) types.push_back(variables_[variable.variable()].type);

  const SymbolId target = scope_.add_helper(owner_ + "'lambda", Origin::Lambda, types, body.type);
  program_.signature[target].captured = static_cast<std::uint32_t>(captured.size());
  add_rule(target, patterns, body.term, phrase.span);
  Symbol closure = program_.signature[target];
  closure.kind = SymbolKind::Closure;
  closure.arity = closure.captured;
  closure.parameters.resize(closure.arity);
  closure.target = target;
  types.push_back(body.type);
  const Term type = closure.result = terms_.apply(scope_.families().function_type(definition.arguments.size()).symbol(),
                                                  std::span(types).subspan(captured.size()));
  return {terms_.apply(program_.signature.add(std::move(closure)), captured), type};
}

/// It becomes a predicate of its free variables about which nothing is known, so no verdict can rest on its value.
Typed Translator::lift_quantifier(const Phrase& phrase) {
  Definition definition = new_definition();
  bind(parts_of(phrase, 3, fmt::format("({} ((name sort) ...) formula)", phrase[0].text))[1]);
  const Typed body = expression(phrase[2], terms_.apply(builtin::kBool));
  unbind(phrase[1]);
  report_.warn(phrase[0].span, fmt::format("Valley cannot reason with {} in this place", quote(phrase[0].text)),
               {"a claim whose truth depends on it is `unknown`"});
  definition.clauses = {{.right = body.term}};
  // Its truth may depend on the type parameters, which only the types of its arguments can tell.
  for (const auto& [name, meanings] : in_reach_) {
    if (meanings.empty() || meanings.back().type.is_ground()) continue;
    definition.clauses.push_back({.right = matched_.resolve(terms_, meanings.back().term)});
  }
  const std::vector<Term> captured = captured_by(definition);
  std::vector<Term> types;
  for (const Term variable : captured) types.push_back(variables_[variable.variable()].type);
  if (!shows_all(parameters_, types)) {
    fail(phrase[0].span,
         fmt::format("{} is not supported where no variable has a type parameter's sort", quote(phrase[0].text)));
  }
  const std::string label = fmt::format("{}'{}", owner_, phrase[0].text);
  return {terms_.apply(scope_.add_helper(label, Origin::Declared, types, body.type), captured), body.type};
}

std::vector<Term> Translator::captured_by(const Definition& definition) const {
  std::vector<Term> captured;
  for (const Definition::Clause& clause : definition.clauses) {
    std::ranges::copy_if(variables_of(clause.right), std::back_inserter(captured),
                         [&](Term variable) { return variable.variable() < definition.first_own; });
  }
  std::ranges::sort(captured, {}, &Term::variable);
  captured.erase(std::unique(captured.begin(), captured.end()), captured.end());
  return captured;
}

Typed Translator::call_lifted(std::string_view word, Origin origin, const Definition& definition,
                              std::vector<Term> operands, Span span) {
  const std::vector<Term> captured = captured_by(definition);
  std::vector<Term> types;
  for (const Typed& argument : definition.arguments) types.push_back(argument.type);
  for (const Term variable : captured) types.push_back(variables_[variable.variable()].type);
  const SymbolId function = scope_.add_helper(fmt::format("{}'{}", owner_, word), origin, types, definition.result);
  if (origin == Origin::If) program_.signature[function].captured = static_cast<std::uint32_t>(captured.size());
  for (Definition::Clause clause : definition.clauses) {
    clause.patterns.insert(clause.patterns.end(), captured.begin(), captured.end());
    add_rule(function, clause.patterns, clause.right, span);
  }
  operands.insert(operands.end(), captured.begin(), captured.end());
  return {terms_.apply(function, operands), definition.result};
}

}  // namespace valley::tip
