#include "interp/induct/generators.hpp"

#include <algorithm>

#include "lang/program/families.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {
namespace {

constexpr std::size_t kMostLiterals = 8;
constexpr std::uint32_t kLargestAnswer = 20'000;

}  // namespace

Generators::Generators(Problem& problem)
    : problem_(problem),
      theory_(problem.theory),
      program_(problem.program),
      terms_(program_.terms),
      integer_(terms_.apply(builtin::kInt)) {
  for (const Sort& sort : theory_.sorts) {
    const Term type = sort.builders.empty() && !sort.type.is(builtin::kChar) ? integer_ : sort.type;
    unbounded_.push_back(add_function({}, type));
    bounded_.push_back(add_function({integer_, integer_}, type));
  }
  for (SortId sort = 0; sort < theory_.sorts.size(); ++sort) {
    if (!theory_.sorts[sort].least) continue;
    define_unbounded(sort);
    define_bounded(sort);
  }
  define_refutation();
}

SymbolId Generators::add_function(std::vector<Term> parameters, Term result) {
  const auto arity = static_cast<std::uint32_t>(parameters.size());
  return program_.signature.add(
      {.name = "generate", .arity = arity, .parameters = std::move(parameters), .result = result});
}

/// Balanced, since fair search counts choices.
Term Generators::choice(std::span<const Term> alternatives) {
  if (alternatives.size() == 1) return alternatives[0];
  const std::size_t half = alternatives.size() / 2;
  return terms_.apply(builtin::kChoice, {choice(alternatives.first(half)), choice(alternatives.subspan(half))});
}

std::vector<Term> Generators::literals_of(SortId sort) {
  std::vector<Term> literals;
  if (sort == kCharSort) {
    for (const char32_t each : std::span(theory_.characters).first(theory_.near_characters))
      literals.push_back(terms_.character(each));
    return literals;
  }
  for (const Term literal : theory_.literals) {
    if (theory_.sort_of(literal) == sort && literals.size() < kMostLiterals)
      literals.push_back(problem_.restore(literal, terms_));
  }
  return literals;
}

void Generators::define_unbounded(SortId sort) {
  std::vector<Term> alternatives;
  for (const SymbolId builder : theory_.sorts[sort].builders) {
    std::vector<Term> fields;
    for (const SortId field : theory_[builder].parameters) fields.push_back(terms_.apply(unbounded_[field]));
    if (theory_.has_least_fields(builder)) alternatives.push_back(terms_.apply(theory_[builder].source, fields));
  }
  std::ranges::stable_sort(alternatives, {}, &Term::arity);
  if (sort == kCharSort) {
    alternatives = literals_of(sort);
  } else if (alternatives.empty()) {
    // from(n) -> n ? from(n + 1)
    const SymbolId from = add_function({integer_}, integer_);
    const Term n = terms_.variable(0);
    const Term next = terms_.apply(from, {terms_.apply(builtin::kAdd, {n, terms_.integer(1)})});
    program_.add_rule(
        {.left = terms_.apply(from, {n}), .right = choice(std::vector{n, next}), .variables = {{"n", integer_}}});
    const auto upward = [&](std::int64_t start) { return terms_.apply(from, {terms_.integer(start)}); };
    std::vector<Term> rare = literals_of(sort);
    rare.push_back(terms_.apply(builtin::kSubtract, {terms_.integer(0), upward(1)}));
    const Term larger = sort == kIntSort ? choice(std::vector{upward(2), choice(rare)}) : upward(2);
    alternatives = {terms_.integer(0), terms_.integer(1), larger};
  }
  program_.add_rule({.left = terms_.apply(unbounded_[sort]), .right = choice(alternatives)});
}

/// bounded(outer, inner) -> what does not lead back ? deeper(outer > 0, outer, inner)
void Generators::define_bounded(SortId sort) {
  const Term outer = terms_.variable(0);
  const Term inner = terms_.variable(1);
  const std::vector<Variable> variables{{"outer", integer_}, {"inner", integer_}};
  const Term less = terms_.apply(builtin::kSubtract, {outer, terms_.integer(1)});
  std::vector<Term> shallow;
  std::vector<Term> deep;
  for (const SymbolId builder : theory_.sorts[sort].builders) {
    std::vector<Term> fields;
    bool leads_back = false;
    for (const SortId field : theory_[builder].parameters) {
      const bool is_back = theory_.leads_back(field, sort);
      fields.push_back(terms_.apply(bounded_[field], {is_back ? less : inner, inner}));
      leads_back = leads_back || is_back;
    }
    if (theory_.has_least_fields(builder))
      (leads_back ? deep : shallow).push_back(terms_.apply(theory_[builder].source, fields));
  }
  if (sort == kCharSort) {
    shallow = literals_of(sort);
  } else if (theory_.sorts[sort].builders.empty()) {
    shallow = {terms_.integer(0)};
    deep = {terms_.apply(builtin::kAdd, {terms_.apply(bounded_[sort], {less, inner}), terms_.integer(1)})};
  }
  if (!deep.empty()) {
    const SymbolId deeper =
        add_function({terms_.apply(builtin::kBool), integer_, integer_}, program_.signature[bounded_[sort]].result);
    program_.add_rule({.left = terms_.apply(deeper, {terms_.apply(builtin::kTrue), outer, inner}),
                       .right = choice(deep),
                       .variables = variables});
    shallow.push_back(
        terms_.apply(deeper, {terms_.apply(builtin::kGreater, {outer, terms_.integer(0)}), outer, inner}));
  }
  program_.add_rule(
      {.left = terms_.apply(bounded_[sort], {outer, inner}), .right = choice(shallow), .variables = variables});
}

/// refutation(x, ...) -> (x, ...) if conditions, left != right
void Generators::define_refutation() {
  const Law& claim = problem_.claim;
  Rule rule;
  std::vector<Term> variables;
  std::vector<Term> types;
  for (const Term variable : claim.variables) {
    variables.push_back(problem_.restore(variable, terms_));
    types.push_back(program_.signature[unbounded_[theory_.sort_of(variable)]].result);
    rule.variables.push_back({"x", types.back()});
  }
  const auto restored = [&](Term term) { return problem_.restore(term, terms_); };
  for (const auto& [left, right] : claim.conditions)
    rule.conditions.push_back({.left = restored(left), .right = restored(right)});
  if (theory_.is_truth(claim.right)) {
    rule.conditions.push_back(
        {.left = restored(claim.left), .right = restored(theory_.truth(claim.right == theory_.no))});
  } else {
    rule.conditions.push_back({.left = terms_.apply(builtin::kNotEqual, {restored(claim.left), restored(claim.right)}),
                               .right = restored(theory_.yes)});
  }
  const SymbolId tuple = Families(program_).tuple(variables.size());
  refutation_ = add_function(types, terms_.apply(program_.signature[tuple].result.symbol(), types));
  rule.left = terms_.apply(refutation_, variables);
  rule.right = terms_.apply(tuple, variables);
  program_.add_rule(std::move(rule));
}

Statement Generators::goal(std::optional<Bounds> bounds, TermStore& terms) const {
  std::vector<Term> generators;
  for (const Term variable : problem_.claim.variables) {
    const SortId sort = theory_.sort_of(variable);
    const std::int64_t depth = !bounds ? 0 : theory_.sorts[sort].is_recursive ? bounds->outer : bounds->inner;
    generators.push_back(bounds ? terms.apply(bounded_[sort], {terms.integer(depth), terms.integer(bounds->inner)})
                                : terms.apply(unbounded_[sort]));
  }
  return {.kind = Statement::Kind::Solve,
          .conditions = {{.left = terms.apply(refutation_, generators), .right = terms.variable(0)}},
          .variables = {{"values", program_.signature[refutation_].result}}};
}

std::optional<Binding> Generators::values_in(Term tuple) const {
  if (tuple.size() > kLargestAnswer || tuple.arity() != problem_.claim.variables.size()) return std::nullopt;
  Binding values;
  for (const Term variable : problem_.claim.variables) {
    values.push_back(value_in(tuple[values.size()], theory_.sort_of(variable)));
    if (!values.back()) return std::nullopt;
  }
  return values;
}

Term Generators::value_in(Term term, SortId sort) const {
  check_depth();
  if (term.is_literal()) return copy_into(theory_.terms, term);
  const std::vector<SymbolId>& builders = theory_.sorts[sort].builders;
  const auto builder = std::ranges::find_if(builders, [&](SymbolId each) { return term.is(theory_[each].source); });
  if (builder == builders.end()) return {};
  std::vector<Term> fields;
  for (const SortId field : theory_[*builder].parameters) {
    fields.push_back(value_in(term[fields.size()], field));
    if (!fields.back()) return {};
  }
  return theory_.terms.apply(*builder, fields);
}

}  // namespace valley::induct
