// A program as a format without sorts or built-ins sees it: plain symbols, and the rules and equations over them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lang/formats/writing.hpp"
#include "lang/program/axioms.hpp"

namespace valley {

struct Dialect {
  static std::string as_it_is(const std::string& name) { return name; }

  /// For messages.
  std::string_view name;
  /// The nearest names that the format can spell, without their quotes.
  std::string (*symbol_name)(std::string_view name);
  std::string (*variable_name)(std::string_view name);
  /// Names as they are written.
  std::string (*quoted)(const std::string& name) = as_it_is;
  std::string (*quoted_variable)(const std::string& name) = as_it_is;
  /// `(f a b)`, and not `f(a, b)`.
  bool has_s_expressions = false;
  /// Whether it can say more than first-order rules, so that its writer must refuse the rest itself.
  bool has_builtins = false;
};

class FirstOrder {
 public:
  /// Throws SourceError at the first rule that is not first order. `further` are terms that will be written too.
  FirstOrder(Writing& writing, const Dialect& dialect, std::span<const Term> further = {});

  const Axioms& axioms() const { return axioms_; }
  /// Those in use, and then the user's others.
  const std::vector<SymbolId>& symbols() const { return symbols_; }
  const std::string& name(SymbolId symbol) const { return names_.at(symbol); }

  /// Names the variables of the terms that follow, and gives the names.
  const std::vector<std::string>& enter(std::span<const Variable> variables);
  void write(Term term);

  /// For a warning about the whole.
  Span first_place() const { return clauses_.empty() ? Span() : clauses_[0]->span; }
  /// Warns that sorts are lost, where there are several, and refuses what would then reach across them.
  void drop_sorts(bool keeps_bool);
  /// For a format that has only rules.
  std::vector<Rule> equations_as_rules(std::span<const Rule* const> equations);
  /// The type of conditions that says what the program's say.
  ConditionType condition_type() const;
  /// Warns, if the program has any beyond the first `written`.
  void leave_out_statements(std::size_t written = 0);

 private:
  void check(const Rule& rule) const;
  void name_symbols();

  Writing& writing_;
  const Program& program_;
  const Dialect& dialect_;
  Axioms axioms_;
  std::vector<const Rule*> clauses_;
  std::vector<SymbolId> symbols_;
  Namer namer_;
  std::unordered_map<SymbolId, std::string> names_;
  std::vector<std::string> variables_;
};

/// What in `term` no first-order format can say, if anything.
std::optional<std::string> beyond_first_order(const Program& program, Term term);

/// Whether no step starts at any of its symbols.
bool has_only_free_symbols(const Program& program, Term term);

/// The sides of a condition in the order of an oriented one: the first rewrites to the second.
std::pair<Term, Term> sides_of(const Condition& condition);

}  // namespace valley
