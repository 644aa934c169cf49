#include "interp/induct/relevance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "interp/complete/premises.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {
namespace {

bool may_choose(const Program& program, const Reach& reach) {
  const auto is_pattern = [&](Term term) {
    return !has_subterm(term, [&](Term part) { return part.is_application() && !program.is_free(part.symbol()); });
  };
  return reach.has(builtin::kChoice) || std::ranges::any_of(reach.symbols(), [&](SymbolId symbol) {
           return std::ranges::any_of(program.rules_of(symbol), [&](std::uint32_t place) {
             return !prover::determines_result(program.rules()[place], is_pattern);
           });
         });
}

/// The `sort` that the symbol leads into, if it does.
std::optional<SymbolId> sort_of_result(const Program& program, SymbolId symbol) {
  const Term type = program.signature[symbol].result;
  const bool is_sort = type && type.is_application() && program.signature[type.symbol()].kind == SymbolKind::Sort;
  return is_sort ? std::optional(type.symbol()) : std::nullopt;
}

/// Rules that overlap make terms of a `sort` equal though none of those calls them: `i(i(x)) = x` follows from the
/// rules for the product in a group. So all the functions into a `sort` count as reached with it. It tells whether any
/// is new.
bool add_functions_into_sorts(const Program& program, Reach& reach, Budget& budget) {
  const std::size_t known = reach.symbols().size();
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    const SymbolId function{i};
    const std::optional<SymbolId> sort = sort_of_result(program, function);
    if (!sort || !reach.has(*sort) || reach.has(function) || program.rules_of(function).empty()) continue;
    if (program.signature[function].origin != Origin::Declared) continue;
    budget.check(0);
    const Term call = program.rules()[program.rules_of(function)[0]].left;
    Reach own(program);
    own.add(call);
    if (!may_choose(program, own)) reach.add(call);
  }
  return reach.symbols().size() > known;
}

/// An equation applies to terms that start like one of its sides. A variable starts like any term of its type.
bool bears_on(const Rule& equation, const Reach& reach) {
  return std::ranges::any_of(std::array{equation.left, equation.right}, [&](Term side) {
    const Term start = side.is_variable() ? equation.variables[side.variable()].type : side;
    return !start || !start.is_application() || reach.has(start.symbol());
  });
}

/// It tells whether any is new.
bool add_equations(const Program& program, Reach& reach, std::vector<const Rule*>& equations, Budget& budget) {
  const std::size_t known = equations.size();
  for (const Rule& equation : program.equations) {
    // In a logic, any axiom may contradict the rest, and so bear on everything.
    const bool bears = program.notation != Notation::Valley || bears_on(equation, reach);
    if (!bears || std::ranges::count(equations, &equation) > 0) continue;
    equations.push_back(&equation);
    reach.add(equation);
    budget.check(0);
  }
  return equations.size() > known;
}

/// Whether the claim leads to a function of one side at least, and to all that this side has.
bool is_of_use(const Program& program, const Rule& result, const Reach& reach) {
  return std::ranges::any_of(terms_of(result), [&](Term side) {
    bool has_function = false;
    bool is_known = true;
    visit_subterms(side, [&](Term part) {
      if (!part.is_application() || (program.is_free(part.symbol()) && !sort_of_result(program, part.symbol())))
        return true;
      has_function = true;
      return is_known = is_known && reach.has(part.symbol());
    });
    return has_function && is_known;
  });
}

std::string doubt_about(const Program& program, const Reach& reach, const check::Guarantees& guarantees) {
  std::string doubt;
  // The symbols that are met last call the fewest others, so the fault is likeliest to be their own.
  for (const SymbolId symbol : reach.symbols()) {
    if (program.signature[symbol].theory != valley::Theory::Free) {
      return quote(show_name(program, symbol)) + " is taken modulo axioms";
    }
    if (program.rules_of(symbol).empty() || guarantees.of(symbol).deterministic) continue;
    if (doubt.empty() || program.signature[symbol].origin == Origin::Declared) {
      doubt = fmt::format("the rules for {} are not shown to be confluent", quote(show_name(program, symbol)));
    }
  }
  return doubt;
}

void add_left_sides(const Program& program, const Reach& reach, std::vector<Term>& terms) {
  for (const SymbolId symbol : reach.symbols()) {
    if (!program.rules_of(symbol).empty()) terms.push_back(program.rules()[program.rules_of(symbol)[0]].left);
  }
}

}  // namespace

void Reach::add(Term term) {
  note(term);
  while (followed_ < symbols_.size()) follow(symbols_[followed_++]);
}

void Reach::add(const Rule& rule) {
  for (const Variable& variable : rule.variables) note(variable.type);
  for (const Term term : terms_of(rule)) add(term);
}

void Reach::note(Term term) {
  if (!term) return;
  visit_subterms(term, [&](Term part) {
    if (part.is_application()) note(part.symbol());
    return true;
  });
}

void Reach::note(SymbolId symbol) {
  if (seen_.insert(symbol).second) symbols_.push_back(symbol);
}

void Reach::follow(SymbolId symbol) {
  const Symbol& described = program_.signature[symbol];
  note(described.result);
  for (const Term type : described.parameters) note(type);
  for (const SymbolId constructor : described.constructors) note(constructor);
  if (described.kind == SymbolKind::Closure) note(described.target);
  for (const std::uint32_t place : program_.rules_of(symbol)) {
    for (const Term term : terms_of(program_.rules()[place])) note(term);
  }
}

Relevance relevance_to(const Program& program, const Rule& claim, EarlierResults earlier, Budget& budget) {
  Relevance relevance;
  Reach reach(program);
  reach.add(claim);
  for (bool has_grown = true; has_grown;) {
    has_grown = add_equations(program, reach, relevance.equations, budget) ||
                (program.notation == Notation::Valley && add_functions_into_sorts(program, reach, budget));
  }
  if (may_choose(program, reach)) throw Unsuitable("the claim may make a choice, so it is no equation");

  std::vector<std::pair<Relevance::Result, Reach>> results;
  std::vector<Term> analysed;
  add_left_sides(program, reach, analysed);
  for (const bool over_values : {false, true}) {
    for (const Rule& result : over_values ? earlier.inductive : earlier.equational) {
      if (!is_of_use(program, result, reach)) continue;
      Reach further(program);
      further.add(result);
      const bool compares = std::ranges::any_of(further.symbols(), [](SymbolId symbol) {
        return symbol >= builtin::kEqual && symbol <= builtin::kGreaterEqual;
      });
      add_left_sides(program, further, analysed);
      results.emplace_back(Relevance::Result{&result, over_values, compares}, std::move(further));
    }
  }
  relevance.guarantees = check::guarantees_of(program, analysed, budget);
  relevance.doubt = relevance.equations.empty() ? doubt_about(program, reach, relevance.guarantees)
                                                : fmt::format("the equation {} has no direction",
                                                              quote(show_equation(program, *relevance.equations[0])));
  for (const auto& [result, further] : results) {
    // A lemma must not bring in rules that would spoil confluence.
    if (may_choose(program, further)) continue;
    if (!relevance.doubt.empty() || doubt_about(program, further, relevance.guarantees).empty()) {
      relevance.results.push_back(result);
    }
  }
  return relevance;
}

}  // namespace valley::induct
