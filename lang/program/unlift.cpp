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
  const std::optional<NameSet> free = free_names(captured);
  NameSet siblings;
  for (std::uint32_t variable = 0; variable < rule.variables.size(); ++variable) {
    if (substitution[variable]) continue;
    substitution.bind(variable, bind(rule.variables[variable].name, free ? *free : taken_, siblings));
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

/// Nothing when the terms are too large to search at every level.
std::optional<Unlifter::NameSet> Unlifter::free_names(std::span<const Term> captured) const {
  NameSet names;
  for (const Term term : captured) {
    if (!term.is_ground() && term.size() >= kLargeTerm) return std::nullopt;
    for (const Term variable : variables_of(term)) names.emplace(written_name(variable));
  }
  return names;
}

Term Unlifter::bind(const std::string& name, const NameSet& avoid, NameSet& siblings) {
  std::string fresh = name;
  for (std::size_t tried = 0; name != "_" && (avoid.contains(fresh) || siblings.contains(fresh)); ++tried) {
    fresh = tried < 2 ? fresh + '\'' : fmt::format("{}'{}", name, bound_.size() + tried);
  }
  siblings.insert(fresh);
  taken_.insert(fresh);
  bound_.push_back(std::move(fresh));
  return scratch_->variable(kFirstBound + static_cast<std::uint32_t>(bound_.size() - 1));
}

void Unlifter::release(std::size_t bound) {
  for (; bound > 0; --bound) {
    taken_.erase(taken_.find(bound_.back()));
    bound_.pop_back();
  }
}

/// Empty for a variable beyond the given names.
std::string_view Unlifter::written_name(Term variable) const {
  const std::uint32_t number = variable.variable();
  if (number >= kFirstBound) return bound_[number - kFirstBound];
  return number < variables_.size() ? variables_[number].name : std::string_view();
}

std::string Unlifter::name_of(Term variable) const {
  const std::string_view name = written_name(variable);
  if (name.empty()) return fmt::format("_{}", variable.variable() - variables_.size() + 1);
  return name == "_" || is_plain_name(name) ? std::string(name) : fmt::format("`{}`", name);
}

}  // namespace valley
