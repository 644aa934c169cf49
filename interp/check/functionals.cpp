#include "interp/check/functionals.hpp"

#include <algorithm>

#include "interp/check/values.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/families.hpp"

namespace valley::check {
namespace {

bool is_function_type(const System& system, Term type) {
  return type.is_application() && system[type.symbol()].name == kFunctionTypeName;
}

/// The type, its parts, and those of the arguments of its constructors.
std::vector<Term> types_within(const System& system, Term type) {
  std::vector<Term> found;
  SymbolSet opened;
  for (std::vector<Term> pending{type}; !pending.empty();) {
    const Term next = pending.back();
    pending.pop_back();
    if (!next || !next.is_application()) continue;
    visit_subterms(next, [&](Term part) {
      if (!part.is_application()) return false;
      found.push_back(part);
      if (!opened.insert(part.symbol())) return true;
      for (const SymbolId constructor : system[part.symbol()].constructors) {
        pending.insert(pending.end(), system[constructor].parameters.begin(), system[constructor].parameters.end());
      }
      return true;
    });
  }
  return found;
}

bool holds_function(const System& system, Term type) {
  return std::ranges::any_of(types_within(system, type), [&](Term part) { return is_function_type(system, part); });
}

/// Whether a value of the type may hold a function whose argument passes the test.
bool holds_function_of(const System& system, Term type, const std::function<bool(Term function, Term argument)>& test) {
  return std::ranges::any_of(types_within(system, type), [&](Term part) {
    const auto passes = [&](Term argument) { return test(part, argument); };
    if (is_function_type(system, part)) return std::ranges::any_of(part.arguments().first(part.arity() - 1), passes);
    // The argument of a type whose constructors hold functions may be what those take.
    const auto is_functional = [&](SymbolId id) {
      return std::ranges::any_of(system[id].parameters, [&](Term field) { return holds_function(system, field); });
    };
    return std::ranges::any_of(system[part.symbol()].constructors, is_functional) &&
           std::ranges::any_of(part.arguments(), passes);
  });
}

SymbolSet symbols_where(const System& system, const std::function<bool(SymbolId)>& test) {
  SymbolSet found;
  for (const SymbolId symbol : system.symbols()) {
    if (test(symbol)) found.insert(symbol);
  }
  return found;
}

bool is_apply(const System& system, SymbolId symbol) { return system[symbol].builtin == Builtin::Apply; }
bool is_closure(const System& system, SymbolId symbol) { return system[symbol].kind == SymbolKind::Closure; }

bool is_comparer(const System& system, Term term, const SymbolSet& comparing) {
  return term.is_application() && is_closure(system, term.symbol()) && !system.is_lifted(term.symbol()) &&
         !system[term.symbol()].result.is_ground() && comparing.contains(term.symbol());
}

/// The arguments that a function which compares takes at a type without functions, or that stand beside one.
std::vector<Term> compared_in(const System& system, const Rule& rule, const SymbolSet& comparing) {
  std::vector<Term> compared;
  for (const Term term : terms_of(rule)) {
    visit_subterms(term, [&](Term call) {
      const auto compares = [&](Term argument) { return is_comparer(system, argument, comparing); };
      const auto comparers = std::ranges::count_if(call.arguments(), compares);
      for (const Term argument : call.arguments()) {
        if (comparers > (compares(argument) ? 1 : 0)) compared.push_back(argument);
      }
      if (!call.is_application() || call == rule.left || !comparing.contains(call.symbol())) return true;
      const std::vector<Term>& types = system[call.symbol()].parameters;
      for (std::size_t i = 0; i < types.size(); ++i) {
        if (!types[i].is_ground() && !holds_function(system, types[i])) compared.push_back(call[i]);
      }
      return true;
    });
  }
  return compared;
}

}  // namespace

SymbolSet callers_through_apply(const System& system, SymbolSet symbols) {
  symbols = system.callers(std::move(symbols));
  if (!symbols.meets(symbols_where(system, [&](SymbolId id) { return is_closure(system, id); }))) return symbols;
  return system.callers(
      symbols_where(system, [&](SymbolId id) { return symbols.contains(id) || is_apply(system, id); }));
}

SymbolSet open_to_callbacks(const System& system) {
  const SymbolSet applying = system.callers(symbols_where(system, [&](SymbolId id) { return is_apply(system, id); }));
  const SymbolSet recurring =
      symbols_where(system, [&](SymbolId id) { return is_closure(system, id) && system.is_recursive(id); });
  const SymbolSet called_back = system.callees(recurring);
  return symbols_where(system, [&](SymbolId id) {
    const auto is_dangerous = [&](Term function, Term argument) {
      // A function that can be given itself needs no recursion to loop.
      if (std::ranges::count(types_within(system, argument), function) > 0) return true;
      return system.is_recursive(id) && called_back.contains(id) && holds_function(system, argument);
    };
    return applying.contains(id) && !is_apply(system, id) && std::ranges::any_of(system[id].parameters, [&](Term type) {
             return holds_function_of(system, type, is_dangerous);
           });
  });
}

SymbolSet comparing_functions(System& system) {
  SymbolSet found;
  if (symbols_where(system, [&](SymbolId id) { return is_closure(system, id); }).is_empty()) return found;
  const SymbolSet comparing = system.callers(
      symbols_where(system, [](SymbolId id) { return id >= builtin::kEqual && id <= builtin::kGreaterEqual; }));
  TermStore& terms = system.terms();
  for (const Rule& rule : system.rules()) {
    // Each argument is set equal to a new variable, whose type is then its own.
    std::vector<Term> context = terms_of(rule);
    const std::size_t written = context.size();
    auto unused = static_cast<std::uint32_t>(rule.variables.size());
    for (const Term argument : compared_in(system, rule, comparing))
      context.push_back(terms.apply(builtin::kEqual, {argument, terms.variable(unused++)}));
    const auto types = context.size() > written ? infer_types(system, context) : std::nullopt;
    const auto is_stuck = [&](Term type) { return holds_function(system, type); };
    if (types && std::ranges::any_of(std::span(*types).subspan(rule.variables.size()), is_stuck)) {
      found.insert(rule.left.symbol());
    }
  }
  return found;
}

}  // namespace valley::check
