#include "lang/program/unlift.hpp"

#include <fmt/core.h>

#include "lang/syntax/token.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"

namespace valley {
namespace {

/// Bound variables are numbered from here, clear of those of the term.
constexpr std::uint32_t kFirstBound = 1U << 31U;
/// A term of this size may be too deep for an ordinary stack.
constexpr std::uint32_t kLargeTerm = 1000;

}  // namespace

Unlifted Unlifter::unlift(Term call) {
  if (!scratch_) {
    scratch_.emplace();
    for (const Variable& variable : variables_) taken_.insert(variable.name);
  }
  const Symbol& symbol = program_.signature[call.symbol()];
  const SymbolId function = symbol.kind == SymbolKind::Closure ? symbol.target : call.symbol();
  const std::span<const Term> arguments = call.arguments();
  const bool captures_first = symbol.origin == Origin::Lambda;
  const std::size_t own = arguments.size() - symbol.captured;
  const auto captured = captures_first ? arguments.first(symbol.captured) : arguments.subspan(own);

  Unlifted result{.operands = captures_first ? arguments.last(own) : arguments.first(own)};
  const auto lazy = program_.lazy_lets.find(function);
  for (const std::uint32_t place : program_.rules_of(function)) {
    const Rule& rule = lazy == program_.lazy_lets.end() ? program_.rules()[place] : lazy->second;
    result.bodies.push_back(instantiate(rule, captures_first ? 0 : own, captured, result));
  }
  return result;
}

/// The rule's right side, with what was captured in place. Its patterns go to `result`.
Term Unlifter::instantiate(const Rule& rule, std::size_t first_captured, std::span<const Term> captured,
                           Unlifted& result) {
  Substitution substitution;
  for (std::size_t i = 0; i < captured.size(); ++i)
    substitution.bind(rule.left[first_captured + i].variable(), captured[i]);
  for (std::uint32_t variable = 0; variable < rule.variables.size(); ++variable) {
    if (substitution[variable]) continue;
    substitution.bind(variable, bind(rule.variables[variable].name));
    ++result.bound;
  }
  const auto apply = [&](Term term) {
    const auto work = [&] { term = substitution.apply(*scratch_, term); };
    term.size() < kLargeTerm ? work() : on_deep_stack(work);
    return term;
  };
  for (std::size_t i = 0; i < rule.left.arity(); ++i) {
    if (i < first_captured || i >= first_captured + captured.size()) result.patterns.push_back(apply(rule.left[i]));
  }
  return apply(rule.right);
}

Term Unlifter::bind(const std::string& name) {
  std::string fresh = name;
  for (std::size_t tried = 0; name != "_" && !taken_.insert(fresh).second; ++tried) {
    fresh = tried < 2 ? fresh + '\'' : fmt::format("{}'{}", name, bound_.size() + tried);
  }
  bound_.push_back(std::move(fresh));
  return scratch_->variable(kFirstBound + static_cast<std::uint32_t>(bound_.size() - 1));
}

void Unlifter::release(std::size_t bound) {
  for (; bound > 0; --bound) {
    taken_.erase(bound_.back());
    bound_.pop_back();
  }
}

std::string Unlifter::name_of(Term variable) const {
  const std::uint32_t number = variable.variable();
  if (number < kFirstBound && number >= variables_.size()) return fmt::format("_{}", number - variables_.size() + 1);
  const std::string& name = number < kFirstBound ? variables_[number].name : bound_[number - kFirstBound];
  return name == "_" || is_plain_name(name) ? name : fmt::format("`{}`", name);
}

}  // namespace valley
