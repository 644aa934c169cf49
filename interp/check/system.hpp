// The rules that are checked, in one plain form, with the graph of who calls whom.
//
// Two built-in functions become rules here: `a ? b` has two, and `apply` has one for each function value in the
// program. Arithmetic and comparisons stay built in. A condition that rewrites a term to a pattern is a Match, however
// it was written, so `x < y` has become `true <- x < y`. A Join is left only where both sides must be evaluated.
#pragma once

#include <span>
#include <vector>

#include "interp/check/components.hpp"
#include "interp/order/meter.hpp"
#include "lang/program/program.hpp"
#include "lang/term/modulo.hpp"
#include "lang/term/subterms.hpp"

namespace valley::check {

using RuleId = std::uint32_t;

/// A set of the symbols of a System.
class SymbolSet {
 public:
  SymbolSet() = default;
  explicit SymbolSet(SymbolId only) { insert(only); }
  explicit SymbolSet(std::vector<bool> members) : members_(std::move(members)) {}

  bool contains(SymbolId symbol) const { return index_of(symbol) < members_.size() && members_[index_of(symbol)]; }
  /// False if it was there already.
  bool insert(SymbolId symbol);
  void insert_all(Term term);
  void insert_all(const SymbolSet& other);
  bool meets(Term term) const;
  bool meets(const SymbolSet& other) const;
  bool is_empty() const;
  std::vector<SymbolId> members() const;

 private:
  friend class System;
  std::vector<bool> members_;
};

class System {
 public:
  /// The rules of `roots` and of all that they reach. `source` and `budget` must outlive it.
  System(const Program& source, const SymbolSet& roots, Budget& budget);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  const Program& source() const { return source_; }
  const Program& program() const { return program_; }
  TermStore& terms() { return program_.terms; }
  const Symbol& operator[](SymbolId symbol) const { return program_.signature[symbol]; }
  /// A symbol for the use of one analysis.
  SymbolId add_symbol(Symbol symbol) { return program_.signature.add(std::move(symbol)); }

  /// The symbol on new variables. They are numbered from `unused`, which is moved on.
  Term most_general(SymbolId symbol, std::uint32_t& unused);

  const std::vector<SymbolId>& symbols() const { return symbols_; }
  const std::vector<Rule>& rules() const { return program_.rules(); }
  std::span<const RuleId> rules_of(SymbolId symbol) const { return program_.rules_of(symbol); }
  /// The rule as the user wrote it, with the same variables.
  const Rule& written(RuleId rule) const { return is_built_in(rule) ? rules()[rule] : *written_[rule]; }
  /// Whether it is a rule of `?` or of `apply`.
  bool is_built_in(RuleId rule) const { return rule >= written_.size(); }
  std::vector<RuleId> all_rules() const;
  std::vector<RuleId> rules_headed_by(const SymbolSet& heads) const;

  /// Canonical terms modulo C and AC. Rules are kept as they were written, with two arguments to each such symbol.
  const Modulo& modulo() const { return modulo_; }
  bool has_theory(Term term) const { return term.is_application() && (*this)[term.symbol()].theory != Theory::Free; }
  bool has_theories() const { return has_theories_; }
  /// Whether some symbol is associative and not commutative, for which there is no matching.
  bool has_bare_associativity() const { return has_bare_associativity_; }

  /// Whether it is a call of arithmetic or of a comparison, or a numeral too large to spell out.
  bool is_primitive(Term term) const;
  bool is_arithmetic(Term term) const;
  bool is_comparison(Term term) const;
  /// Whether it is a literal, or its root is a symbol that no step and no axiom ever changes.
  bool is_rigid(Term term) const;
  /// Whether it is rigid throughout, but for its variables.
  bool is_pattern(Term term) const;
  /// The symbols that build the values of a type: its constructors, and those added here.
  std::vector<SymbolId> builders_of(SymbolId type) const;
  bool is_builder(SymbolId symbol) const {
    return (*this)[symbol].kind == SymbolKind::Constructor || builders_.contains(symbol);
  }
  /// For an AC symbol whose rules leave some sums as they are, since those count as values.
  void add_builder(SymbolId symbol) { builders_.insert(symbol); }
  /// Whether the symbol lies on a cycle of calls.
  bool is_recursive(SymbolId symbol) const { return recursive_.contains(symbol); }

  /// These symbols and all that they call, directly or not. A function value counts as a call of its function.
  SymbolSet callees(SymbolSet symbols) const;
  /// These symbols and all that call them.
  SymbolSet callers(SymbolSet symbols) const;
  /// The function that a rule belongs to. For a rule of `apply` that is the function value.
  SymbolId head_of(RuleId rule) const;
  bool is_lifted(SymbolId symbol) const;
  /// The declared function in whose text a lifted one stands.
  SymbolId owner(SymbolId symbol) const;

  /// Counts work. Throws LimitReached, or TooDeep.
  void tick(std::uint64_t work = 1);
  order::Meter& meter() { return meter_; }
  /// What follows may take this share of the time that is left.
  void allow(double share);

 private:
  void gather(const SymbolSet& roots);
  Rule normalise(const Rule& written);
  Term spell_out(Term term);
  void add_builtin_rules(SymbolId symbol);
  void link();

  const Program& source_;
  Budget& budget_;
  order::Meter meter_;
  std::uint64_t ticks_ = 0;
  /// That of the meters before this one.
  std::uint64_t earlier_work_ = 0;
  Program program_;
  Modulo modulo_;
  bool has_theories_ = false;
  bool has_bare_associativity_ = false;
  std::vector<SymbolId> symbols_;
  std::vector<const Rule*> written_;
  Graph calls_;
  Graph called_by_;
  SymbolSet recursive_;
  SymbolSet builders_;
};

/// The variables of a rule that have a value so far, as its conditions are tested from left to right.
class Bound {
 public:
  explicit Bound(Term left) { add(left); }

  void add(Term term);
  bool covers(Term term) const;
  /// Whether it is linear, and none of its variables has a value yet.
  bool is_fresh(Term pattern) const;
  /// In order of first appearance.
  const std::vector<Term>& variables() const { return variables_; }

 private:
  std::vector<Term> variables_;
  std::vector<bool> is_bound_;
};

/// Whether some variable gets its value neither from the left side nor from the pattern of an earlier condition.
bool searches(const Rule& rule);
/// Whether the pattern of each Match is linear, and holds only new variables.
bool has_fresh_patterns(const Rule& rule);
/// Whether it is a call of `div` or `mod` on anything but a literal other than 0.
bool has_doubtful_divisor(Term term);

}  // namespace valley::check
