#include "interp/complete/naming.hpp"

#include <string_view>
#include <unordered_map>

#include "interp/complete/typing.hpp"
#include "lang/program/axioms.hpp"

namespace valley::prover {

Namer::Namer(const Program& program, std::span<const Variable> fixed)
    : program_(program), variables_(fixed.begin(), fixed.end()) {
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) taken_.insert(program.signature[SymbolId{i}].name);
  for (const Variable& variable : fixed) taken_.insert(variable.name);
}

std::span<const Variable> Namer::cover(std::span<const Term> terms) {
  constexpr std::string_view kLetters = "xyzuvw";
  for (const Term term : terms) {
    for (const Term variable : variables_of(term)) {
      for (; variables_.size() <= variable.variable(); ++tried_) {
        std::string name(1, kLetters[tried_ % kLetters.size()]);
        if (tried_ >= kLetters.size()) name += std::to_string(tried_ / kLetters.size());
        if (!taken_.contains(name)) variables_.push_back({.name = std::move(name)});
      }
    }
  }
  return variables_;
}

Rule Namer::finish(Rule rule, TermStore& terms) {
  std::unordered_map<Term, std::uint32_t> numbers;
  const auto renumber = [&](Term& term) {
    term = map_variables(terms, term, [&](Term variable) {
      return terms.variable(numbers.try_emplace(variable, numbers.size()).first->second);
    });
  };
  Typing typing(program_.signature, terms);
  renumber(rule.left);
  for (Condition& condition : rule.conditions) {
    renumber(condition.left);
    renumber(condition.right);
    typing.type_of(Equation{condition.left, condition.right});
  }
  renumber(rule.right);
  if (numbers.empty()) return rule;
  const Scheme scheme = typing.generalise(typing.type_of(Equation{rule.left, rule.right}));
  const std::span<const Variable> names = cover(terms_of(rule));
  for (std::size_t i = 0; i < numbers.size(); ++i) rule.variables.push_back({names[i].name, scheme.variables[i]});
  return rule;
}

}  // namespace valley::prover
