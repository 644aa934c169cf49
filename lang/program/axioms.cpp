#include "lang/program/axioms.hpp"

#include <unordered_set>
#include <utility>

#include "lang/term/substitution.hpp"

namespace valley {
namespace {

void append_sides(std::span<const Condition> conditions, std::vector<Term>& terms) {
  for (const Condition& condition : conditions) terms.insert(terms.end(), {condition.left, condition.right});
}

/// Gathers the symbols of terms, and then of the rules of those symbols.
class Reach {
 public:
  explicit Reach(const Program& program) : program_(program), is_reached_(program.signature.size()) {}

  void add(std::span<const Term> terms) {
    for (const Term term : terms) {
      visit_subterms(term, [&](Term part) {
        if (part.is_application()) add(part.symbol());
        return seen_.insert(part).second;
      });
    }
  }

  std::vector<SymbolId> close() {
    for (std::size_t next = 0; next < symbols_.size();) {
      const SymbolId id = symbols_[next++];
      if (program_.signature[id].kind == SymbolKind::Closure) add(program_.signature[id].target);
      for (const std::uint32_t rule : program_.rules_of(id)) add(terms_of(program_.rules()[rule]));
    }
    return std::move(symbols_);
  }

  bool has(SymbolId symbol) const { return is_reached_[index_of(symbol)]; }

 private:
  void add(SymbolId symbol) {
    if (has(symbol)) return;
    is_reached_[index_of(symbol)] = true;
    symbols_.push_back(symbol);
  }

  const Program& program_;
  std::vector<bool> is_reached_;
  std::vector<SymbolId> symbols_;
  std::unordered_set<Term> seen_;
};

}  // namespace

Axioms axioms_of(const Program& program, std::span<const Term> further) {
  Axioms axioms;
  Reach reach(program);
  for (const Rule& rule : program.rules()) {
    // A lifted function counts only where it is used, which may be in a statement.
    const Origin origin = program.signature[rule.left.symbol()].origin;
    const bool is_lifted = origin != Origin::Declared && origin != Origin::Tuple;
    if (!is_lifted && !program.is_standard(rule.span)) reach.add(terms_of(rule));
  }
  for (const Rule& equation : program.equations) {
    reach.add(terms_of(equation));
    axioms.equations.push_back(&equation);
  }
  reach.add(further);
  axioms.symbols = reach.close();
  for (const Rule& rule : program.rules()) {
    if (reach.has(rule.left.symbol())) axioms.rules.push_back(&rule);
  }
  return axioms;
}

std::vector<Term> terms_of(const Rule& rule) {
  std::vector<Term> terms{rule.left, rule.right};
  append_sides(rule.conditions, terms);
  return terms;
}

std::vector<Term> terms_of(const Statement& statement) {
  std::vector<Term> terms;
  for (const Term side : {statement.left, statement.right}) {
    if (side) terms.push_back(side);
  }
  append_sides(statement.conditions, terms);
  if (!statement.negation) return terms;
  for (const Rule& hypothesis : statement.negation->hypotheses) {
    terms.insert(terms.end(), {hypothesis.left, hypothesis.right});
    append_sides(hypothesis.conditions, terms);
  }
  for (const Denial& denial : statement.negation->denials) append_sides(denial.conditions, terms);
  return terms;
}

void renumber_variables(TermStore& terms, Rule& rule) {
  Substitution numbers;
  const std::vector<Variable> before = std::exchange(rule.variables, {});
  const auto visit = [&](Term& term) {
    if (!term) return;
    for (const Term variable : variables_of(term)) {
      if (numbers[variable.variable()]) continue;
      numbers.bind(variable.variable(), terms.variable(static_cast<std::uint32_t>(rule.variables.size())));
      rule.variables.push_back(before[variable.variable()]);
    }
    term = numbers.apply(terms, term);
  };
  visit(rule.left);
  for (Condition& condition : rule.conditions) {
    visit(condition.left);
    visit(condition.right);
  }
  visit(rule.right);
}

void classify_operations(Program& program) {
  Signature& signature = program.signature;
  // A sort is added before its operations.
  for (std::uint32_t i = 0; i < signature.size(); ++i) {
    const SymbolId id{i};
    Symbol& symbol = signature[id];
    if (symbol.kind == SymbolKind::Sort) symbol.constructors.clear();
    const bool is_operation = symbol.origin == Origin::Declared && symbol.builtin == Builtin::None &&
                              symbol.kind != SymbolKind::Closure && symbol.result && symbol.result.is_application();
    if (!is_operation || signature[symbol.result.symbol()].kind != SymbolKind::Sort) continue;
    symbol.kind = program.rules_of(id).empty() ? SymbolKind::Constructor : SymbolKind::Function;
    if (symbol.kind == SymbolKind::Constructor) signature[symbol.result.symbol()].constructors.push_back(id);
  }
}

}  // namespace valley
