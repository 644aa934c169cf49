#include "interp/complete/typing.hpp"

#include <algorithm>

#include "lang/term/deep_stack.hpp"

namespace valley::prover {

Term Typing::fresh(Term type, std::uint32_t base) {
  if (type.is_ground()) return type;
  return map_variables(*terms_, type, [&](Term parameter) {
    unknowns_ = std::max(unknowns_, base + parameter.variable() + 1);
    return terms_->variable(base + parameter.variable());
  });
}

void Typing::declare(std::span<const Variable> variables) {
  const std::uint32_t base = unknowns_;
  std::vector<Term> types;
  for (const Variable& variable : variables) types.push_back(variable.type ? fresh(variable.type, base) : Term());
  for (std::uint32_t i = 0; i < types.size(); ++i) {
    if (types[i]) equate(type_of(terms_->variable(i)), types[i]);
  }
}

Term Typing::type_of(Term term, std::vector<Term>* profiles) {
  check_depth();
  if (term.is_literal()) return terms_->apply(term.is_integer() ? builtin::kInt : builtin::kChar);
  if (term == arbitrary_) return terms_->variable(unknowns_++);
  if (term.is_variable()) {
    Term& type = variables_[term.variable()];
    if (!type) type = terms_->variable(unknowns_++);
    return type;
  }
  std::vector<Term> arguments;
  for (const Term argument : term.arguments()) arguments.push_back(type_of(argument, profiles));
  const Symbol& symbol = (*signature_)[term.symbol()];
  const std::uint32_t base = unknowns_;
  // A canonical sum has any number of arguments.
  const bool is_sum = symbol.theory == valley::Theory::AssociativeCommutative && !symbol.parameters.empty();
  for (std::size_t i = 0; i < arguments.size() && (is_sum || i < symbol.parameters.size()); ++i) {
    equate(arguments[i], fresh(symbol.parameters[is_sum ? 0 : i], base));
  }
  arguments.push_back(symbol.result ? fresh(symbol.result, base) : terms_->variable(unknowns_++));
  if (profiles != nullptr) profiles->push_back(terms_->apply(term.symbol(), arguments));
  return arguments.back();
}

Term Typing::type_of(Equation equation) {
  const Term type = type_of(equation.left);
  equate(type, type_of(equation.right));
  return type;
}

void Typing::equate(Term a, Term b) { is_consistent_ = is_consistent_ && (a == b || unify(a, b, solution_)); }

void Typing::instantiate(const Scheme& scheme, Term sides, const Substitution& matcher) {
  const std::uint32_t base = unknowns_;
  unknowns_ += scheme.parameters;
  equate(sides, fresh(scheme.sides, base));
  for (std::uint32_t i = 0; i < scheme.variables.size(); ++i) {
    if (scheme.variables[i] && matcher[i]) equate(type_of(matcher[i]), fresh(scheme.variables[i], base));
  }
}

void Typing::freeze() {
  // No type is an integer, so integers serve as types of their own.
  for (std::uint32_t unknown = 0; unknown < unknowns_; ++unknown) {
    if (!solution_[unknown]) solution_.bind(unknown, terms_->integer(unknown));
  }
}

Scheme Typing::generalise(Term sides) const {
  std::unordered_map<Term, std::uint32_t> numbers;
  const auto general = [&](Term type) {
    return map_variables(*terms_, resolve(type), [&](Term open) {
      return terms_->variable(numbers.try_emplace(open, numbers.size()).first->second);
    });
  };
  Scheme scheme{.sides = general(sides)};
  for (const auto& [variable, type] : variables_) {
    if (variable >= scheme.variables.size()) scheme.variables.resize(variable + 1);
    scheme.variables[variable] = general(type);
  }
  scheme.parameters = static_cast<std::uint32_t>(numbers.size());
  return scheme;
}

}  // namespace valley::prover
