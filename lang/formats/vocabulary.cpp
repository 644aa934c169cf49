#include "lang/formats/vocabulary.hpp"

#include <fmt/core.h>

#include <charconv>

#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/integer.hpp"

namespace valley {
namespace {

constexpr std::string_view kOnlySort = "Term";
/// An arity is a few digits of text, and must not cost gigabytes.
constexpr std::uint32_t kLargestArity = 10'000;

const Phrase& name_of(const Phrase& term) {
  if (!term.head().is_name()) fail(term.head().span, "expected a name");
  return term.head();
}

}  // namespace

void Vocabulary::add_declared() {
  for (std::uint32_t i = 0; i < program_.signature.size(); ++i) {
    const Symbol& symbol = program_.signature[SymbolId{i}];
    if (!symbol.file) continue;
    if (symbol.kind == SymbolKind::Sort || symbol.kind == SymbolKind::DataType) {
      sorts_.emplace(symbol.name, program_.terms.apply(SymbolId{i}));
    } else {
      symbols_.emplace(symbol.name, SymbolId{i});
    }
  }
}

void Vocabulary::adopt_symbols() {
  add_declared();
  for (std::uint32_t i = index_of(builtin::kFalse); i <= index_of(builtin::kGreaterEqual); ++i) {
    symbols_.emplace(program_.signature[SymbolId{i}].name, SymbolId{i});
  }
  infers_sorts_ = true;
}

Term Vocabulary::sort(const Phrase& name) {
  if (const auto known = sorts_.find(name.text); known != sorts_.end()) return known->second;
  const SymbolId id =
      program_.signature.add({.name = std::string(name.text), .kind = SymbolKind::Sort, .file = name.span.file});
  return sorts_[program_.signature[id].name] = program_.terms.apply(id);
}

Term Vocabulary::only_sort() { return sorts_.size() == 1 ? sorts_.begin()->second : sort({.text = kOnlySort}); }

SymbolId Vocabulary::declare(const Phrase& name, std::vector<Term> parameters, Term result) {
  if (!name.is_name()) fail(name.span, "expected a name");
  if (find(name.text)) fail(name.span, fmt::format("{} is declared twice", quote(name.text)));
  const auto arity = static_cast<std::uint32_t>(parameters.size());
  const SymbolId id = program_.signature.add({.name = std::string(name.text),
                                              .arity = arity,
                                              .parameters = std::move(parameters),
                                              .result = result,
                                              .file = name.span.file});
  return symbols_[program_.signature[id].name] = id;
}

SymbolId Vocabulary::declare_by_use(const Phrase& term, Term result) {
  if (find(term.head().text)) return symbol_of(term);
  return declare(term.head(), std::vector(term.arguments().size(), only_sort()), result);
}

std::optional<SymbolId> Vocabulary::find(std::string_view name) const {
  const auto found = symbols_.find(name);
  return found == symbols_.end() ? std::nullopt : std::optional(found->second);
}

void Vocabulary::set_theory(const Phrase& name, const Phrase& theory) {
  if (!theory.is("A") && !theory.is("C") && !theory.is("AC")) {
    fail(theory.span, fmt::format("unknown theory {}", quote(theory.text)), {"the theories are `A`, `C` and `AC`"});
  }
  if (!find(name.text)) declare(name, {only_sort(), only_sort()}, only_sort());
  Symbol& symbol = program_.signature[*find(name.text)];
  if (symbol.arity != 2) fail(name.span, fmt::format("{} must take 2 arguments to have a theory", quote(name.text)));
  if (symbol.parameters[0] != symbol.parameters[1] || (!theory.is("C") && symbol.result != symbol.parameters[0])) {
    fail(name.span, fmt::format("the sorts of {} do not allow the theory {}", quote(name.text), quote(theory.text)));
  }
  const Theory added = theory.is("A")   ? Theory::Associative
                       : theory.is("C") ? Theory::Commutative
                                        : Theory::AssociativeCommutative;
  symbol.theory = symbol.theory == Theory::Free || symbol.theory == added ? added : Theory::AssociativeCommutative;
}

SymbolId Vocabulary::symbol_of(const Phrase& term) const {
  const Phrase& name = name_of(term);
  const std::optional<SymbolId> id = find(name.text);
  if (!id) {
    Speller speller(name.text);
    for (const auto& [candidate, symbol] : symbols_) speller.consider(candidate);
    fail(name.span, fmt::format("{} is not declared", quote(name.text)), speller.suggestion());
  }
  const std::uint32_t arity = program_.signature[*id].arity;
  if (arity != term.arguments().size()) {
    fail(name.span, fmt::format("{} takes {}, but is given {}", quote(name.text), count_of(arity, "argument"),
                                term.arguments().size()));
  }
  return *id;
}

Term Vocabulary::term(const Phrase& phrase, Term sort) {
  check_depth();
  if (infers_sorts_ && !sort) sort = open_sort();
  if (phrase.arguments().empty() && !find(name_of(phrase).text)) {
    mpz_class number;
    if (!infers_sorts_ || number.set_str(std::string(phrase.head().text), 10) != 0)
      return variable(phrase.head(), sort);
    expect_sort(phrase, program_.terms.apply(builtin::kInt), sort);
    return integer_term(program_.terms, number);
  }
  const SymbolId id = symbol_of(phrase);
  const Symbol& symbol = program_.signature[id];
  Substitution opened;
  const auto instance = [&](Term type) {
    for (const Term parameter : variables_of(type)) {
      if (!opened[parameter.variable()]) opened.bind(parameter.variable(), open_sort());
    }
    return opened.apply(program_.terms, type);
  };
  expect_sort(phrase, instance(symbol.result), sort);
  std::vector<Term> arguments;
  arguments.reserve(symbol.arity);
  for (const Phrase& argument : phrase.arguments())
    arguments.push_back(term(argument, instance(symbol.parameters[arguments.size()])));
  return program_.terms.apply(id, arguments);
}

Term Vocabulary::variable(const Phrase& name, Term sort) {
  const auto [known, is_new] = numbers_.emplace(name.text, variables_.size());
  if (is_new) {
    if (!sort && sorts_.size() > 1) fail(name.span, fmt::format("nothing tells the sort of {}", quote(name.text)));
    variables_.push_back({std::string(name.text), sort ? sort : only_sort()});
  }
  expect_sort(name, variables_[known->second].type, sort);
  return program_.terms.variable(known->second);
}

Condition Vocabulary::equation(const Phrase& left, const Phrase& right) {
  const Term sort = infers_sorts_ ? open_sort() : sort_of(left) ? sort_of(left) : sort_of(right);
  return {.left = term(left, sort), .right = term(right, sort)};
}

/// No term for a new variable.
Term Vocabulary::sort_of(const Phrase& phrase) const {
  if (const auto id = find(phrase.head().text)) return program_.signature[*id].result;
  const auto known = numbers_.find(phrase.head().text);
  return known == numbers_.end() ? Term() : variables_[known->second].type;
}

std::vector<Variable> Vocabulary::take_variables() {
  numbers_ = {};
  for (Variable& variable : variables_) variable.type = inferred_.resolve(program_.terms, variable.type);
  return std::exchange(variables_, {});
}

void Vocabulary::expect_sort(const Phrase& phrase, Term found, Term expected) {
  if (!expected || found == expected || unify(found, expected, inferred_)) return;
  const auto shown = [&](Term sort) {
    sort = inferred_.resolve(program_.terms, sort);
    const bool is_name = sort.is_application() && sort.arity() == 0;
    return quote(is_name ? program_.signature[sort.symbol()].name : show_type(program_.signature, sort));
  };
  fail(phrase.span, fmt::format("expected a term of sort {}, but this has sort {}", shown(expected), shown(found)));
}

std::uint32_t arity_of(const Phrase& number) {
  std::uint32_t arity = 0;
  const auto [end, error] = std::from_chars(number.text.begin(), number.text.end(), arity);
  if (error != std::errc() || end != number.text.end() || arity > kLargestArity) {
    fail(number.span, fmt::format("expected an arity, which is a whole number up to {}", kLargestArity));
  }
  return arity;
}

}  // namespace valley
