#include "interp/complete/premises.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "lang/program/axioms.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley::prover {
namespace {

using Symbols = std::unordered_set<SymbolId>;

/// With more rules than this, a function is not searched for overlaps.
constexpr std::size_t kMostCases = 200;

std::vector<SymbolId> symbols_in(std::span<const Term> terms) {
  std::vector<SymbolId> symbols;
  for (const Term term : terms) std::ranges::copy(heads_in(term), std::back_inserter(symbols));
  return symbols;
}

bool mentions(std::span<const Term> terms, const Symbols& symbols) {
  return std::ranges::any_of(symbols_in(terms), [&](SymbolId symbol) { return symbols.contains(symbol); });
}

/// Whether only variables, literals and the constructors of `data` types build the terms.
bool are_patterns(const Program& program, std::span<const Term> terms) {
  return std::ranges::all_of(symbols_in(terms), [&](SymbolId symbol) {
    const Term type = program.signature[symbol].result;
    return program.is_free(symbol) && program.signature[symbol].theory == valley::Theory::Free && type &&
           type.is_application() && program.signature[type.symbol()].kind == SymbolKind::DataType;
  });
}

/// Whether the result holds a variable that the conditions must search for, and so may have several values.
bool searches_for_result(const Program& program, const Rule& rule) {
  if (program.notation != Notation::Valley || rule.conditions.empty()) return false;
  return !determines_result(rule, [&](Term term) { return are_patterns(program, {&term, 1}); });
}

/// The symbols whose calls may make a choice.
Symbols choosers_among(const Program& program, const Axioms& axioms) {
  std::unordered_map<SymbolId, std::vector<SymbolId>> users;
  std::vector<SymbolId> pending{builtin::kChoice};
  for (const Rule* rule : axioms.rules) {
    for (const SymbolId used : symbols_in(std::span<const Term>(terms_of(*rule)).subspan(1)))
      users[used].push_back(rule->left.symbol());
    if (searches_for_result(program, *rule)) pending.push_back(rule->left.symbol());
  }
  for (const SymbolId symbol : axioms.symbols) {
    if (program.signature[symbol].kind == SymbolKind::Closure)
      users[program.signature[symbol].target].push_back(symbol);
  }
  Symbols choosers;
  while (!pending.empty()) {
    const SymbolId next = pending.back();
    pending.pop_back();
    if (choosers.insert(next).second) pending.insert(pending.end(), users[next].begin(), users[next].end());
  }
  return choosers;
}

/// Whether the function is given by cases on values, no two of which overlap.
bool is_definition(const Program& program, SymbolId function, TermStore& terms) {
  if (program.signature[function].kind != SymbolKind::Function || program.rules_of(function).size() > kMostCases)
    return false;
  if (program.signature[function].theory != valley::Theory::Free) return false;
  std::vector<Term> earlier;
  for (const std::uint32_t place : program.rules_of(function)) {
    const Rule& rule = program.rules()[place];
    if (!are_patterns(program, rule.left.arguments()) || !is_linear(rule.left) || searches_for_result(program, rule))
      return false;
    if (rule.otherwise) continue;
    const auto overlaps = [&](Term other) {
      Substitution unifier;
      return unify(rule.left, shift_variables(terms, other, static_cast<std::uint32_t>(rule.variables.size())),
                   unifier);
    };
    if (std::ranges::any_of(earlier, overlaps)) return false;
    earlier.push_back(rule.left);
  }
  return true;
}

/// The symbols that the claim, the equations and the rules that are no definitions use, directly or not.
Symbols relevant_symbols(const Program& program, const Axioms& axioms, std::span<const Term> claim, TermStore& terms) {
  std::vector<SymbolId> pending = symbols_in(claim);
  const auto add = [&](const Rule& rule) {
    std::ranges::copy(symbols_in(terms_of(rule)), std::back_inserter(pending));
  };
  for (const Rule* equation : axioms.equations) add(*equation);
  for (const SymbolId symbol : axioms.symbols) {
    const auto rules = program.rules_of(symbol);
    if (rules.empty() || program.is_standard(program.rules()[rules[0]].span)) continue;
    if (program.notation != Notation::Valley || !is_definition(program, symbol, terms)) pending.push_back(symbol);
  }
  Symbols relevant;
  while (!pending.empty()) {
    const SymbolId next = pending.back();
    pending.pop_back();
    if (!relevant.insert(next).second) continue;
    if (program.signature[next].kind == SymbolKind::Closure) pending.push_back(program.signature[next].target);
    for (const std::uint32_t place : program.rules_of(next)) add(program.rules()[place]);
  }
  return relevant;
}

/// `apply(closure(ys), xs) -> target(ys, xs)`, if the arities fit.
std::optional<Rule> application_rule(const Program& program, SymbolId apply, SymbolId closure, TermStore& terms) {
  const SymbolId target = program.signature[closure].target;
  const std::uint32_t captured = program.signature[closure].arity;
  if (program.signature[target].arity + 1 != captured + program.signature[apply].arity) return std::nullopt;
  Rule rule;
  std::vector<Term> variables;
  for (std::uint32_t i = 0; i < program.signature[target].arity; ++i) {
    variables.push_back(terms.variable(i));
    rule.variables.push_back({fmt::format("x{}", i + 1), terms.variable(i)});
  }
  std::vector<Term> arguments{terms.apply(closure, std::span(variables).first(captured))};
  arguments.insert(arguments.end(), variables.begin() + captured, variables.end());
  rule.left = terms.apply(apply, arguments);
  rule.right = terms.apply(target, variables);
  return rule;
}

/// Associativity alone has no finite sets of unifiers, so it is an equation like any other.
Rule associativity(const Program& program, SymbolId f, TermStore& terms) {
  const Term type = program.signature[f].result;
  const Term x = terms.variable(0);
  const Term y = terms.variable(1);
  const Term z = terms.variable(2);
  return {.left = terms.apply(f, {terms.apply(f, {x, y}), z}),
          .right = terms.apply(f, {x, terms.apply(f, {y, z})}),
          .variables = {{"x", type}, {"y", type}, {"z", type}}};
}

class Gatherer {
 public:
  Gatherer(const Program& program, const Axioms& axioms, Symbols relevant)
      : program_(program), relevant_(std::move(relevant)), choosers_(choosers_among(program, axioms)) {}

  Premises gather(const Axioms& axioms, std::span<const Term> claim, std::span<const Rule> lemmas, TermStore& terms) {
    premises_.claim_chooses = mentions(claim, choosers_);
    for (const Rule* rule : axioms.rules) {
      if (!relevant_.contains(rule->left.symbol())) {
        premises_.omits_definitions = true;
      } else if (add(*rule, true)) {
        premises_.rules.push_back(static_cast<std::uint32_t>(rule - program_.rules().data()));
      }
    }
    for (const Rule* equation : axioms.equations) add(*equation, false);
    for (std::uint32_t i = 0; i < program_.signature.size(); ++i) {
      const SymbolId symbol{i};
      if (program_.signature[symbol].theory == valley::Theory::Associative)
        add(associativity(program_, symbol, terms), false);
    }
    for (const Rule& lemma : lemmas) {
      const auto is_relevant = [&](SymbolId symbol) { return relevant_.contains(symbol) || program_.is_free(symbol); };
      if (std::ranges::all_of(symbols_in(terms_of(lemma)), is_relevant) && add(lemma, false))
        premises_.axioms.back().is_lemma = true;
    }
    for (const SymbolId symbol : axioms.symbols) {
      if (relevant_.contains(symbol)) add_builtin(symbol, axioms.symbols, terms);
    }
    return std::move(premises_);
  }

 private:
  bool add(const Rule& rule, bool is_directed) {
    const auto leave_out = [&](std::string_view why) {
      note_gap(
          fmt::format("{} {}", quote(is_directed ? show_rule(program_, rule) : show_equation(program_, rule)), why));
      return false;
    };
    if (rule.otherwise) return leave_out("is no equation, because of `otherwise`");
    if (std::ranges::count(rule.conditions, Condition::Kind::Differ, &Condition::kind) > 0) {
      return leave_out("is no Horn clause, because a condition is negative");
    }
    if (mentions(terms_of(rule), choosers_)) return leave_out("is no equation, because it may make a choice");
    premises_.axioms.push_back({rule, is_directed});
    return true;
  }

  void add_builtin(SymbolId symbol, std::span<const SymbolId> symbols, TermStore& terms) {
    const Builtin builtin = program_.signature[symbol].builtin;
    if (builtin == Builtin::None) return;
    if (builtin == Builtin::Numeral) return note_gap("a numeral is too large to be spelt out");
    if (builtin != Builtin::Apply) {
      return note_gap(
          fmt::format("{} is built in, and no equations define it", quote(program_.signature[symbol].name)));
    }
    note_gap("functions are used as values, which equations do not fully describe");
    for (const SymbolId closure : symbols) {
      if (program_.signature[closure].kind != SymbolKind::Closure || !relevant_.contains(closure)) continue;
      if (const auto rule = application_rule(program_, symbol, closure, terms)) add(*rule, true);
    }
  }

  void note_gap(std::string gap) {
    if (!premises_.gap) premises_.gap = std::move(gap);
  }

  const Program& program_;
  Symbols relevant_;
  Symbols choosers_;
  Premises premises_;
};

}  // namespace

bool determines_result(const Rule& rule, FunctionRef<bool(Term)> is_pattern) {
  std::unordered_set<Term> known;
  const auto learn = [&](Term term) {
    for (const Term variable : variables_of(term)) known.insert(variable);
  };
  const auto is_known = [&](Term term) {
    return std::ranges::all_of(variables_of(term), [&](Term variable) { return known.contains(variable); });
  };
  learn(rule.left);
  for (const Condition& condition : rule.conditions) {
    if (is_known(condition.right) && is_pattern(condition.left)) learn(condition.left);
    if (is_known(condition.left) && is_pattern(condition.right)) learn(condition.right);
  }
  return is_known(rule.right);
}

Premises premises_of(const Program& program, TermStore& terms) {
  const Axioms axioms = axioms_of(program);
  return Gatherer(program, axioms, {axioms.symbols.begin(), axioms.symbols.end()}).gather(axioms, {}, {}, terms);
}

Premises premises_of(const Program& program, const Statement& claim, std::span<const Rule> lemmas, TermStore& terms) {
  const std::vector<Term> sides = terms_of(claim);
  const Axioms axioms = axioms_of(program, sides);
  return Gatherer(program, axioms, relevant_symbols(program, axioms, sides, terms))
      .gather(axioms, sides, lemmas, terms);
}

}  // namespace valley::prover
