#include "lang/formats/sorted_builder.hpp"

#include <fmt/core.h>

#include <utility>

#include "lang/program/axioms.hpp"

namespace valley {

SortedBuilder::Sort& SortedBuilder::sort(Lexeme name) {
  Sort& known = sorts_[name.text];
  if (!known.type) {
    const SymbolId id =
        program_.signature.add({.name = std::string(name.text), .kind = SymbolKind::DataType, .file = name.span.file});
    known = {program_.terms.apply(id), name.span};
  }
  return known;
}

void SortedBuilder::declare_sort(Lexeme name) { sort(name).is_declared = true; }

void SortedBuilder::check_sorts(Report& report) const {
  for (const auto& [name, used] : sorts_) {
    if (used.is_declared || report.is_full()) continue;
    Speller speller(name);
    for (const auto& [candidate, other] : sorts_) {
      if (other.is_declared) speller.consider(candidate);
    }
    report.error(used.first_use, fmt::format("unknown sort {}", quote(name)), speller.suggestion());
  }
}

void SortedBuilder::declare_operation(Lexeme name, std::span<const Lexeme> profile, SymbolKind kind) {
  if (names_.contains(name.text)) fail(name.span, fmt::format("{} is declared twice", quote(name.text)));
  Symbol symbol{.name = std::string(name.text), .kind = kind, .arity = static_cast<std::uint32_t>(profile.size() - 1)};
  for (const Lexeme& parameter : profile.first(symbol.arity)) symbol.parameters.push_back(sort(parameter).type);
  symbol.file = name.span.file;
  symbol.result = sort(profile.back()).type;
  const SymbolId id = program_.signature.add(std::move(symbol));
  const Symbol& added = program_.signature[id];
  if (kind == SymbolKind::Constructor) program_.signature[added.result.symbol()].constructors.push_back(id);
  names_[name.text] = {&added, id, added.result, added.arity == 0 ? program_.terms.apply(id) : Term()};
}

void SortedBuilder::declare_variable(Lexeme name, Lexeme sort_name) {
  Meaning& meaning = names_[name.text];
  if (meaning.symbol != nullptr)
    fail(name.span, fmt::format("{} is declared as an operation already", quote(name.text)));
  meaning = {.sort = sort(sort_name).type};
}

void SortedBuilder::start_item() {
  ++item_;
  open_.clear();
  terms_.clear();
  heads_.clear();
  conditions_.clear();
  variables_.clear();
}

SortedBuilder::Meaning& SortedBuilder::meaning_of(Lexeme name) {
  const auto found = names_.find(name.text);
  if (found != names_.end()) return found->second;
  Speller speller(name.text);
  for (const auto& [candidate, meaning] : names_) speller.consider(candidate);
  fail(name.span, fmt::format("{} is not declared", quote(name.text)), speller.suggestion());
}

void SortedBuilder::push(Term term, Term sort, Span span) {
  terms_.push_back(term);
  heads_.push_back({sort, span});
}

void SortedBuilder::add_atom(Lexeme name) {
  Meaning& meaning = meaning_of(name);
  if (meaning.symbol == nullptr && std::exchange(meaning.item, item_) != item_) {
    meaning.term = program_.terms.variable(static_cast<std::uint32_t>(variables_.size()));
    variables_.push_back({std::string(name.text), meaning.sort});
  }
  if (!meaning.term) wrong_arity(name, meaning, 0);
  push(meaning.term, meaning.sort, name.span);
}

void SortedBuilder::close_term() {
  const auto [name, height] = open_.back();
  open_.pop_back();
  const Meaning& meaning = meaning_of(name);
  const std::size_t given = terms_.size() - height;
  if (meaning.symbol == nullptr || meaning.symbol->arity != given) wrong_arity(name, meaning, given);
  for (std::size_t i = 0; i < given; ++i) {
    const Term parameter = meaning.symbol->parameters[i];
    if (heads_[height + i].sort == parameter) continue;
    expect_sort(heads_[height + i], parameter, fmt::format("it is argument {} of {}", i + 1, quote(name.text)));
  }
  const Term term = program_.terms.apply(meaning.id, std::span(terms_).subspan(height));
  terms_.resize(height);
  heads_.resize(height);
  push(term, meaning.sort, name.span);
}

std::pair<Term, Term> SortedBuilder::pop_sides() {
  const std::size_t left = terms_.size() - 2;
  expect_sort(heads_.back(), heads_[left].sort, "both sides must have the same sort");
  const std::pair sides{terms_[left], terms_.back()};
  terms_.resize(left);
  heads_.resize(left);
  return sides;
}

void SortedBuilder::add_condition(Condition::Kind kind) {
  const auto [left, right] = pop_sides();
  conditions_.push_back({kind, left, right});
}

void SortedBuilder::add_rule(Span span) {
  if (terms_[0].is_variable()) fail(heads_[0].span, "a left side cannot be a variable");
  const auto [left, right] = pop_sides();
  Rule rule{.left = left, .right = right, .conditions = conditions_, .variables = variables_, .span = span};
  if (!conditions_.empty()) renumber_variables(program_.terms, rule);
  program_.add_rule(std::move(rule));
}

void SortedBuilder::add_evaluation(Span span) {
  program_.statements.push_back({.left = terms_.back(), .variables = variables_, .span = span});
}

void SortedBuilder::expect_sort(const Head& found, Term expected, const std::string& why) const {
  if (found.sort == expected) return;
  fail(
      found.span,
      fmt::format("expected a term of sort {}, but this has sort {}", quote(program_.signature[expected.symbol()].name),
                  quote(program_.signature[found.sort.symbol()].name)),
      {why});
}

void SortedBuilder::wrong_arity(Lexeme name, const Meaning& meaning, std::size_t given) {
  fail(name.span, fmt::format("{} takes {}, but is given {}", quote(name.text),
                              count_of(meaning.symbol == nullptr ? 0 : meaning.symbol->arity, "argument"), given));
}

}  // namespace valley
