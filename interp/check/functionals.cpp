#include "interp/check/functionals.hpp"

#include <algorithm>

#include <unordered_map>
#include "interp/check/values.hpp"
#include "interp/rewrite/reach.hpp"
#include "interp/rewrite/shapes.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/families.hpp"

namespace valley::check {
namespace {

bool is_function_type(const System& system, Term type) {
  return type.is_application() && system[type.symbol()].name == kFunctionTypeName;
}

/// What the values of a type can hold.
class Types {
 public:
  explicit Types(const System& system) : system_(system) {
    const Program& source = system.source();
    SymbolSet nested;
    for (const Rule& rule : source.rules()) {
      for (const Term pattern : rule.left.arguments()) nested.insert_all(pattern);
    }
    for (std::uint32_t i = 0; i < source.signature.size(); ++i) {
      const SymbolId id{i};
      const bool is_holder =
          system[id].kind == SymbolKind::Constructor || (nested.contains(id) && !source.is_standard(id));
      if (is_holder && system[id].result && system[id].result.is_application())
        holders_[system[id].result.symbol()].push_back(id);
    }
  }

  /// The symbols that a pattern can take a value of the type apart by: constructors, and functions that a rule nests.
  std::span<const SymbolId> holders_of(SymbolId type) const {
    const auto found = holders_.find(type);
    return found == holders_.end() ? std::span<const SymbolId>() : found->second;
  }

  /// The type, its parts, and those of the arguments of its holders.
  std::vector<Term> within(Term type) const {
    std::vector<Term> found;
    SymbolSet opened;
    for (std::vector<Term> pending{type}; !pending.empty();) {
      const Term next = pending.back();
      pending.pop_back();
      if (!next) continue;
      visit_subterms(next, [&](Term part) {
        if (!part.is_application()) return false;
        found.push_back(part);
        if (!opened.insert(part.symbol())) return true;
        for (const SymbolId holder : holders_of(part.symbol())) {
          pending.insert(pending.end(), system_[holder].parameters.begin(), system_[holder].parameters.end());
        }
        return true;
      });
    }
    return found;
  }

  bool holds_function(Term type) const {
    return std::ranges::any_of(within(type), [&](Term part) { return is_function_type(system_, part); });
  }

  /// Whether a value of the type may hold a function that takes an argument whose type passes the test.
  bool holds_function_of(Term type, const std::function<bool(Term)>& test) const {
    const auto has_function = [&](SymbolId holder) {
      return std::ranges::any_of(system_[holder].parameters, [&](Term field) { return holds_function(field); });
    };
    return std::ranges::any_of(within(type), [&](Term part) {
      if (is_function_type(system_, part)) return std::ranges::any_of(part.arguments().first(part.arity() - 1), test);
      // The argument of a type whose holders have functions may be what those take.
      return std::ranges::any_of(part.arguments(), test) &&
             std::ranges::any_of(holders_of(part.symbol()), has_function);
    });
  }

 private:
  const System& system_;
  std::unordered_map<SymbolId, std::vector<SymbolId>> holders_;
};

/// Whether the constructor takes a value of a type that its result does not show, and which a pattern may mistake.
bool hides_a_type(const Symbol& symbol) {
  const auto is_hidden = [&](Term part) { return part.is_variable() && !has_subterm(symbol.result, part); };
  return symbol.kind == SymbolKind::Constructor &&
         std::ranges::any_of(symbol.parameters, [&](Term field) { return field && has_subterm(field, is_hidden); });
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

SymbolSet applying_functions(const System& system) {
  return system.callers(symbols_where(system, [&](SymbolId id) { return is_apply(system, id); }));
}

bool is_comparer(const System& system, Term term, const SymbolSet& comparing) {
  return term.is_application() && is_closure(system, term.symbol()) && !system.is_lifted(term.symbol()) &&
         !system[term.symbol()].result.is_ground() && comparing.contains(term.symbol());
}

/// The arguments that a function which compares takes at a type without functions, or that stand beside one.
std::vector<Term> compared_in(const System& system, const Types& types, const Rule& rule, const SymbolSet& comparing) {
  std::vector<Term> compared;
  for (const Term term : terms_of(rule)) {
    visit_subterms(term, [&](Term call) {
      const auto compares = [&](Term argument) { return is_comparer(system, argument, comparing); };
      const auto comparers = std::ranges::count_if(call.arguments(), compares);
      for (const Term argument : call.arguments()) {
        if (comparers > (compares(argument) ? 1 : 0)) compared.push_back(argument);
      }
      if (!call.is_application() || call == rule.left || !comparing.contains(call.symbol())) return true;
      const std::vector<Term>& taken = system[call.symbol()].parameters;
      for (std::size_t i = 0; i < taken.size(); ++i) {
        if (!taken[i].is_ground() && !types.holds_function(taken[i])) compared.push_back(call[i]);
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

SymbolSet self_applying(const System& system) {
  SymbolSet found;
  const Types types(system);
  for (std::uint32_t i = 0; i < system.source().signature.size(); ++i) {
    const SymbolId type{i};
    const auto holds_type = [&](Term argument) {
      return std::ranges::any_of(types.within(argument), [&](Term part) { return part.is(type); });
    };
    const auto takes_type = [&](Term field) { return types.holds_function_of(field, holds_type); };
    for (const SymbolId holder : types.holders_of(type)) {
      if (hides_a_type(system[holder]) || std::ranges::any_of(system[holder].parameters, takes_type))
        found.insert(holder);
    }
  }
  return found;
}

SymbolSet open_to_callbacks(const System& system) {
  const SymbolSet applying = applying_functions(system);
  if (applying.is_empty()) return {};
  const SymbolSet called_back = system.callees(
      symbols_where(system, [&](SymbolId id) { return is_closure(system, id) && system.is_recursive(id); }));
  const Types types(system);
  const auto takes_function = [&](Term type) {
    return types.holds_function_of(type, [&](Term argument) { return types.holds_function(argument); });
  };
  return symbols_where(system, [&](SymbolId id) {
    return applying.contains(id) && system.is_recursive(id) && called_back.contains(id) &&
           std::ranges::any_of(system[id].parameters, takes_function);
  });
}

SymbolSet ambiguous_through_apply(const System& system, SymbolSet ambiguous) {
  const Program& source = system.source();
  const SymbolSet applying = applying_functions(system);
  if (applying.is_empty()) return ambiguous;
  Reach choices(source, [](SymbolId symbol) { return symbol == builtin::kChoice; });
  const auto chooses = [&](const Rule& rule) {
    return !source.is_standard(rule.span) && (has_extra_variables(rule) || choices.find(rule.left.symbol()));
  };
  if (ambiguous.is_empty() && std::ranges::none_of(source.rules(), chooses)) return ambiguous;
  ambiguous.insert_all(applying);
  return ambiguous;
}

SymbolSet comparing_functions(System& system) {
  SymbolSet found;
  if (symbols_where(system, [&](SymbolId id) { return is_closure(system, id); }).is_empty()) return found;
  const SymbolSet comparing = system.callers(
      symbols_where(system, [](SymbolId id) { return id >= builtin::kEqual && id <= builtin::kGreaterEqual; }));
  TermStore& terms = system.terms();
  const Types holdings(system);
  for (const Rule& rule : system.rules()) {
    // Each argument is set equal to a new variable, whose type is then its own.
    std::vector<Term> context = terms_of(rule);
    const std::size_t written = context.size();
    auto unused = static_cast<std::uint32_t>(rule.variables.size());
    for (const Term argument : compared_in(system, holdings, rule, comparing))
      context.push_back(terms.apply(builtin::kEqual, {argument, terms.variable(unused++)}));
    const auto types = context.size() > written ? infer_types(system, context) : std::nullopt;
    const auto is_stuck = [&](Term type) { return holdings.holds_function(type); };
    if (types && std::ranges::any_of(std::span(*types).subspan(rule.variables.size()), is_stuck)) {
      found.insert(rule.left.symbol());
    }
  }
  return found;
}

}  // namespace valley::check
