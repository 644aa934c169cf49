#include "interp/rewrite/ac/strictness.hpp"

#include <algorithm>

#include "lang/program/axioms.hpp"
#include "lang/term/deep_stack.hpp"
#include "lang/term/subterms.hpp"

namespace valley::ac {
namespace {

/// A set of variables or of arguments. Those beyond the 64th are never in it.
using Mask = std::uint64_t;

Mask bit(std::size_t number) { return number < 64 ? Mask{1} << number : 0; }

Mask first_guess(const Library& library, const Definition& definition) {
  switch (definition.builtin) {
    case Builtin::None: break;
    case Builtin::Choice: return 0;
    case Builtin::Apply: return 1;
    default: return 3;
  }
  const bool has_rules = !library.program().rules_of(definition.symbol).empty();
  return has_rules && !definition.commutes ? bit(definition.arity) - 1 : 0;
}

/// The variables that are evaluated if the term is.
Mask demanded(Library& library, Term term) {
  if (term.is_ground()) return 0;
  if (term.is_variable()) return bit(term.variable());
  check_depth();
  const Definition& callee = library[term.symbol()];
  Mask variables = 0;
  for (std::size_t i = 0; i < term.arity(); ++i) {
    if (callee.is_ac || (*callee.strict & bit(i)) != 0) variables |= demanded(library, term[i]);
  }
  return variables;
}

Mask strict_in_rule(Library& library, const Rule& rule) {
  Mask variables = demanded(library, rule.right);
  for (const auto& [kind, left, right] : rule.conditions) {
    if (kind != Condition::Kind::Match) variables |= demanded(library, left);
    if (kind != Condition::Kind::Match || !left.is_variable()) variables |= demanded(library, right);
  }
  Mask arguments = 0;
  for (std::size_t i = 0; i < rule.left.arity(); ++i) {
    if (!rule.left[i].is_variable() || (variables & bit(rule.left[i].variable())) != 0) arguments |= bit(i);
  }
  return arguments;
}

}  // namespace

void analyse_strictness(Library& library, SymbolId symbol) {
  const Program& program = library.program();
  std::vector<SymbolId> reached;
  const auto reach = [&](SymbolId id) {
    if (library[id].strict) return;
    library[id].strict = first_guess(library, library[id]);
    reached.push_back(id);
  };
  reach(symbol);
  for (std::size_t next = 0; next < reached.size();) {
    for (const std::uint32_t index : program.rules_of(reached[next++])) {
      for (const Term term : terms_of(program.rules()[index])) std::ranges::for_each(heads_in(term), reach);
    }
  }
  std::reverse(reached.begin(), reached.end());
  for (bool changed = true; std::exchange(changed, false);) {
    for (const SymbolId id : reached) {
      Mask strict = *library[id].strict;
      for (const std::uint32_t index : program.rules_of(id)) strict &= strict_in_rule(library, program.rules()[index]);
      changed = std::exchange(*library[id].strict, strict) != strict || changed;
    }
  }
}

}  // namespace valley::ac
