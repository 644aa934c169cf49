#include "lang/formats/tip_scope.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "lang/syntax/report.hpp"
#include "lang/term/substitution.hpp"

namespace valley::tip {
namespace {

constexpr auto kOtherSorts = std::to_array<std::string_view>(
    {"Real", "String", "Array", "BitVec", "FloatingPoint", "Float32", "Float64", "RoundingMode", "RegLan", "Seq"});

template <typename Names>
[[noreturn]] void fail_unknown(const Phrase& name, std::string_view what, const Names& known) {
  Speller speller(name.text);
  for (const auto& [candidate, symbol] : known) speller.consider(candidate);
  fail(name.span, fmt::format("unknown {} {}", what, quote(name.text)), speller.suggestion());
}

}  // namespace

std::pair<TypeParameters, const Phrase*> without_par(const Phrase& phrase) {
  if (!phrase.head().is("par")) return {{}, &phrase};
  const auto parts = parts_of(phrase, 3, "(par (a ...) ...)");
  for (const Phrase& name : parts_of(parts[1], std::nullopt, "(a ...)")) name_of(name);
  return {parts[1].parts, &parts[2]};
}

std::span<const Phrase> parts_of(const Phrase& phrase, std::optional<std::size_t> count, std::string_view shape) {
  if (phrase.is_name() || (count && phrase.parts.size() != *count)) fail(phrase.span, "expected " + quote(shape));
  return phrase.parts;
}

std::string_view name_of(const Phrase& phrase) {
  if (!phrase.is_name()) fail(phrase.span, "expected a name");
  return phrase.text;
}

bool shows_all(TypeParameters parameters, std::span<const Term> types) {
  std::vector<bool> is_shown(parameters.size());
  for (const Term type : types) {
    for (const Term parameter : variables_of(type)) is_shown[parameter.variable()] = true;
  }
  return std::ranges::count(is_shown, false) == 0;
}

SymbolId Scope::declare_sort(const Phrase& name, SymbolKind kind, std::size_t arity) {
  if (sorts_.contains(name_of(name))) fail(name.span, fmt::format("the sort {} is declared twice", quote(name.text)));
  return sorts_[name.text] = program_.signature.add({.name = std::string(name.text),
                                                     .kind = kind,
                                                     .arity = static_cast<std::uint32_t>(arity),
                                                     .file = name.span.file});
}

void Scope::add_name(const Phrase& name) {
  if (functions_.contains(name_of(name)) || unused_selectors_.contains(name.text)) {
    fail(name.span, fmt::format("{} is declared twice", quote(name.text)));
  }
  declared_at_.emplace(name.text, name.span.begin);
}

bool Scope::is_declared_later(std::string_view name, Span use) const {
  const auto found = declared_at_.find(name);
  return found != declared_at_.end() && found->second > use.begin;
}

SymbolId Scope::declare(const Phrase& name, SymbolKind kind, std::vector<Term> parameters, Term result) {
  add_name(name);
  const auto arity = static_cast<std::uint32_t>(parameters.size());
  return functions_[name.text] = program_.signature.add({.name = std::string(name.text),
                                                         .kind = kind,
                                                         .arity = arity,
                                                         .parameters = std::move(parameters),
                                                         .result = result,
                                                         .file = name.span.file});
}

void Scope::declare_selector(const Phrase& name, SymbolId constructor, std::uint32_t field) {
  add_name(name);
  unused_selectors_[name.text] = {constructor, field};
}

SymbolId Scope::add_helper(std::string name, Origin origin, std::vector<Term> parameters, Term result) {
  if (const std::uint32_t earlier = helper_counts_[name]++; earlier > 0) name += std::to_string(earlier + 1);
  while (functions_.contains(name)) name += '\'';
  const auto arity = static_cast<std::uint32_t>(parameters.size());
  return program_.signature.add({.name = std::move(name),
                                 .arity = arity,
                                 .origin = origin,
                                 .parameters = std::move(parameters),
                                 .result = result,
                                 .file = origin == Origin::Declared ? std::optional(0U) : std::nullopt});
}

Term Scope::type(const Phrase& phrase, TypeParameters parameters) {
  check_depth();
  const Phrase& name = phrase.head().is("_") && phrase.parts.size() > 1 ? phrase[1] : phrase.head();
  const auto parameter = std::ranges::find(parameters, name_of(name), &Phrase::text);
  if (parameter != parameters.end() && phrase.is_name()) {
    return program_.terms.variable(static_cast<std::uint32_t>(parameter - parameters.begin()));
  }
  const auto known = sorts_.find(name.text);
  const bool is_function = name.is("=>") && phrase.parts.size() > 2;
  if (known == sorts_.end() && !is_function) {
    if (std::ranges::count(kOtherSorts, name.text) == 0) fail_unknown(name, "sort", sorts_);
    fail(name.span, fmt::format("the sort {} is not supported", quote(name.text)),
         {"Valley reads `Bool`, `Int`, datatypes, declared sorts and functions"});
  }
  std::vector<Term> arguments;
  for (const Phrase& argument : phrase.arguments()) arguments.push_back(type(argument, parameters));
  const SymbolId symbol = is_function ? families_.function_type(arguments.size() - 1).symbol() : known->second;
  if (const std::uint32_t arity = program_.signature[symbol].arity; arity != arguments.size()) {
    fail(name.span, fmt::format("the sort {} takes {}, but is given {}", quote(name.text), count_of(arity, "argument"),
                                arguments.size()));
  }
  return program_.terms.apply(symbol, arguments);
}

std::optional<SymbolId> Scope::find(const Phrase& name) {
  if (!is_declared_later(name.text, name.span)) {
    if (const auto known = functions_.find(name.text); known != functions_.end()) return known->second;
    if (const auto unused = unused_selectors_.extract(name.text)) return add_selector(name, unused.mapped());
  }
  if (!name.text.starts_with("is-") || is_declared_later(name.text.substr(3), name.span)) return std::nullopt;
  const auto tested = functions_.find(name.text.substr(3));
  return tested == functions_.end() ? std::nullopt : std::optional(tester(tested->second, name.span));
}

SymbolId Scope::function(const Phrase& name) {
  name_of(name);
  if (const std::optional<SymbolId> known = find(name)) return *known;
  fail_unknown(name, "name", functions_);
}

SymbolId Scope::add_selector(const Phrase& name, Field field) {
  const Symbol& built = program_.signature[field.constructor];
  const SymbolId selector = declare(name, SymbolKind::Function, {built.result}, built.parameters[field.position]);
  const auto define = [this, field, span = name.span](SymbolId symbol, const Substitution& /*types*/) {
    Rule rule = pattern_rule(symbol, field.constructor, span);
    rule.right = rule.left[0][field.position];
    program_.add_rule(std::move(rule));
  };
  define(selector, {});
  if (has_dependent_selectors(field.constructor)) instances_.add_dependent(selector, define);
  return selector;
}

bool Scope::has_dependent_selectors(SymbolId constructor) const {
  return !program_.signature[constructor].result.is_ground() && program_.signature.siblings(constructor).size() > 1;
}

bool Scope::may_depend_on_types(const Phrase& expression) const {
  check_depth();
  if (!expression.is_name()) {
    return std::ranges::any_of(expression.parts, [&](const Phrase& part) { return may_depend_on_types(part); });
  }
  if (const auto known = functions_.find(expression.text); known != functions_.end()) {
    return instances_.is_dependent(known->second);
  }
  const auto unused = unused_selectors_.find(expression.text);
  if (unused != unused_selectors_.end()) return has_dependent_selectors(unused->second.constructor);
  return expression.is("forall") || expression.is("exists");
}

Rule Scope::pattern_rule(SymbolId function, SymbolId constructor, Span span) {
  Rule rule{.span = span};
  std::vector<Term> fields;
  for (const Term field : program_.signature[constructor].parameters) {
    fields.push_back(program_.terms.variable(static_cast<std::uint32_t>(fields.size())));
    rule.variables.push_back({fmt::format("x{}", fields.size()), field});
  }
  rule.left = program_.terms.apply(function, {program_.terms.apply(constructor, fields)});
  return rule;
}

SymbolId Scope::connective(Connective which) {
  if (const auto known = connectives_.find(which); known != connectives_.end()) return known->second;
  TermStore& terms = program_.terms;
  const Term boolean = terms.apply(builtin::kBool);
  const Term yes = terms.apply(builtin::kTrue);
  const Term no = terms.apply(builtin::kFalse);
  if (which == Connective::Not) {
    const SymbolId negation = add_helper("not", Origin::Declared, {boolean}, boolean);
    program_.add_rule({.left = terms.apply(negation, {yes}), .right = no});
    program_.add_rule({.left = terms.apply(negation, {no}), .right = yes});
    return connectives_[which] = negation;
  }
  const bool is_and = which == Connective::And;
  const SymbolId symbol = add_helper(is_and ? "and" : "or", Origin::Declared, {boolean, boolean}, boolean);
  const Term second = terms.variable(0);
  for (const Term first : {yes, no}) {
    program_.add_rule({.left = terms.apply(symbol, {first, second}),
                       .right = (first == yes) == is_and ? second : first,
                       .variables = {{"b", boolean}}});
  }
  return connectives_[which] = symbol;
}

SymbolId Scope::tester(SymbolId constructor, Span span) {
  if (const auto known = derived_.find(constructor); known != derived_.end()) return known->second;
  const Symbol& tested = program_.signature[constructor];
  if (tested.kind != SymbolKind::Constructor) fail(span, quote(tested.name) + " is no constructor");
  const SymbolId symbol =
      add_helper("is-" + tested.name, Origin::Declared, {tested.result}, program_.terms.apply(builtin::kBool));
  for (const SymbolId sibling : program_.signature.siblings(constructor)) {
    Rule rule = pattern_rule(symbol, sibling, span);
    rule.right = program_.terms.apply(sibling == constructor ? builtin::kTrue : builtin::kFalse);
    program_.add_rule(std::move(rule));
  }
  return derived_[constructor] = symbol;
}

SymbolId Scope::euclidean(SymbolId rounding_down, Span span) {
  if (const auto known = derived_.find(rounding_down); known != derived_.end()) return known->second;
  TermStore& terms = program_.terms;
  const Term integer = terms.apply(builtin::kInt);
  const SymbolId symbol =
      add_helper(program_.signature[rounding_down].name + "'", Origin::Declared, {integer, integer}, integer);
  const Term dividend = terms.variable(0);
  const Term divisor = terms.variable(1);
  const auto negated = [&](Term term) { return terms.apply(builtin::kSubtract, {terms.integer(0), term}); };
  const auto add_case = [&](SymbolId is_negative, Term right) {
    const Term test = terms.apply(builtin::kLess, {divisor, terms.integer(0)});
    program_.add_rule({.left = terms.apply(symbol, {dividend, divisor}),
                       .right = right,
                       .conditions = {{.left = test, .right = terms.apply(is_negative)}},
                       .variables = {{"m", integer}, {"n", integer}},
                       .span = span});
  };
  const Term by_magnitude = terms.apply(rounding_down, {dividend, negated(divisor)});
  add_case(builtin::kFalse, terms.apply(rounding_down, {dividend, divisor}));
  add_case(builtin::kTrue, rounding_down == builtin::kDivide ? negated(by_magnitude) : by_magnitude);
  return derived_[rounding_down] = symbol;
}

}  // namespace valley::tip
