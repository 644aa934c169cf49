// The symbols of a first-order file, and the terms that phrases make of them.
//
// A name that is no symbol is a variable, which takes the sort of the place where it first stands. A format without
// sorts has one. The faults are thrown as SourceError.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "lang/formats/phrase.hpp"
#include "lang/program/program.hpp"
#include "lang/term/substitution.hpp"

namespace valley {

class Vocabulary {
 public:
  /// It starts with the symbols that the program's files have declared.
  explicit Vocabulary(Program& program) : program_(program) { add_declared(); }
  /// Takes in what a typed format has declared since, with the integers and the built-in operations. Sorts may have
  /// parameters from then on, and are inferred.
  void adopt_symbols();

  /// Declared by its first use.
  Term sort(const Phrase& name);
  bool has_sort(std::string_view name) const { return sorts_.contains(name); }
  /// The sort of a file that names none.
  Term only_sort();

  SymbolId declare(const Phrase& name, std::vector<Term> parameters, Term result);
  /// Declares the head of `term` by this use, unless it is known.
  SymbolId declare_by_use(const Phrase& term, Term result);
  std::optional<SymbolId> find(std::string_view name) const;
  void set_theory(const Phrase& name, const Phrase& theory);

  /// Without a `sort`, any will do.
  Term term(const Phrase& phrase, Term sort = {});
  /// Two terms of one sort.
  Condition equation(const Phrase& left, const Phrase& right);
  /// Those of the terms since the last call, numbered in order of first appearance.
  std::vector<Variable> take_variables();

  /// The head of `term`, which must be a symbol with that many arguments.
  SymbolId symbol_of(const Phrase& term) const;

 private:
  void add_declared();
  Term open_sort() { return program_.terms.variable(open_sorts_++); }
  Term variable(const Phrase& name, Term sort);
  Term sort_of(const Phrase& phrase) const;
  void expect_sort(const Phrase& phrase, Term found, Term expected);

  Program& program_;
  /// The keys are views of the signature's names.
  std::unordered_map<std::string_view, Term> sorts_;
  std::unordered_map<std::string_view, SymbolId> symbols_;
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::vector<Variable> variables_;
  bool infers_sorts_ = false;
  std::uint32_t open_sorts_ = 0;
  Substitution inferred_;
};

/// A whole number, as an arity is written.
std::uint32_t arity_of(const Phrase& number);

}  // namespace valley
