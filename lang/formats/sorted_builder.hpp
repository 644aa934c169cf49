// Builds a Program for a many-sorted first-order format, in which everything is declared before it is used.
//
// A reader calls it as it goes, with no syntax tree in between: terms are built on a stack, and checked as they close.
// The faults are thrown as SourceError.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lang/program/program.hpp"
#include "lang/syntax/report.hpp"

namespace valley {

/// Its text must outlive the builder.
struct Lexeme {
  std::string_view text;
  Span span;
};

class SortedBuilder {
 public:
  explicit SortedBuilder(Program& program) : program_(program) {}

  void declare_sort(Lexeme name);
  /// `profile` has the sorts of the arguments, and then that of the result.
  void declare_operation(Lexeme name, std::span<const Lexeme> profile, SymbolKind kind);
  void declare_variable(Lexeme name, Lexeme sort);
  /// Reports the sorts that were used and never declared.
  void check_sorts(Report& report) const;

  /// Forgets the terms and variables of the item before.
  void start_item();
  /// The terms built from here until `close_term` are the arguments of `name`.
  void open_term(Lexeme name) { open_.push_back({name, terms_.size()}); }
  void close_term();
  /// A constant or a variable.
  void add_atom(Lexeme name);

  /// Each of these takes the last terms that were built.
  void add_condition(Condition::Kind kind);
  void add_rule(Span span);
  void add_evaluation(Span span);

 private:
  struct Meaning {
    /// Null for a variable.
    const Symbol* symbol = nullptr;
    SymbolId id{};
    Term sort;
    /// A constant, or a variable as it is numbered in item number `item`.
    Term term;
    std::uint64_t item = 0;
  };

  struct Sort {
    Term type;
    Span first_use;
    bool is_declared = false;
  };

  struct Open {
    Lexeme name;
    std::size_t height;
  };

  /// About a term on the stack.
  struct Head {
    Term sort;
    Span span;
  };

  Sort& sort(Lexeme name);
  Meaning& meaning_of(Lexeme name);
  void push(Term term, Term sort, Span span);
  std::pair<Term, Term> pop_sides();
  void expect_sort(const Head& found, Term expected, const std::string& why) const;
  [[noreturn]] static void wrong_arity(Lexeme name, const Meaning& meaning, std::size_t given);

  Program& program_;
  std::unordered_map<std::string_view, Sort> sorts_;
  std::unordered_map<std::string_view, Meaning> names_;

  std::uint64_t item_ = 0;
  std::vector<Open> open_;
  std::vector<Term> terms_;
  std::vector<Head> heads_;
  std::vector<Condition> conditions_;
  std::vector<Variable> variables_;
};

}  // namespace valley
