// The letters of one problem, and the way between a program's terms and flat ones.
//
// A letter is a symbol of the program, or a constant that stands for a term: a literal, a variable of the claim, or
// a part of the goal that was given a name.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "interp/complete/clause.hpp"
#include "interp/order/specification.hpp"
#include "lang/program/program.hpp"

namespace valley::prover {

class Alphabet {
 public:
  struct Entry {
    std::uint32_t arity = 0;
    Sort sort = kAnySort;
    std::optional<SymbolId> symbol;
    /// Of a constant that is no symbol.
    Term meaning;
    /// A literal, or a constructor of a `data` type that heads no rule.
    bool is_value = false;
    std::size_t occurrences = 0;
    /// Associativity alone is an axiom like any other, and leaves a letter free.
    valley::Theory theory = valley::Theory::Free;
  };

  explicit Alphabet(const Program& program) : program_(&program) {}

  Letter letter_of(SymbolId symbol);
  Letter constant_for(Term meaning, Sort sort);
  /// Of an application, a literal or a variable that is held fixed.
  Letter head_of(Term term);
  bool has_head_of(Term term) const {
    return term.is_application() ? symbols_.contains(term.symbol()) : constants_.contains(term);
  }

  /// Their types count among those of the problem, also where no symbol has them.
  void note_types(std::span<const Variable> variables);
  /// The variables below `fixed` become constants. Throws TooDeep if `out` would outgrow a clause.
  void flatten(Term term, std::uint32_t fixed, Cells& out);
  /// All variables of the result are numbered from `fixed`, but those that letters stand for. kLeast becomes the
  /// variable `fixed`. If the term's sort is given, it becomes one variable for each sort instead.
  Term lift(Flat term, std::uint32_t fixed, TermStore& terms, std::optional<Sort> sort = {}) const;
  /// `head` is not kLeast.
  Term lift(Letter head, std::span<const Term> arguments, TermStore& terms) const;

  const Program& program() const { return *program_; }
  const Entry& operator[](Letter letter) const { return entries_[letter]; }
  Letter size() const { return static_cast<Letter>(entries_.size()); }
  std::vector<Sort> sorts() const;
  order::Theories theories() const;
  bool is_polymorphic() const { return is_polymorphic_; }
  bool has_several_types() const;

  /// Every weight is 1. Values are lowest, then constants, and unary letters highest. Among peers, the rarer is
  /// greater.
  order::Parameters default_order(order::Family family) const;
  /// It adds the letters of the symbols named. Throws BadOrder.
  order::Specification parse_order(std::string_view text);
  std::string show_order(const order::Parameters& parameters) const;

 private:
  Sort sort_of_argument(Letter head, std::size_t number) const;
  SymbolId symbol_named(std::string_view name) const;

  const Program* program_;
  /// kLeast and kGoal come first.
  std::vector<Entry> entries_ = std::vector<Entry>(2);
  std::unordered_map<SymbolId, Letter> symbols_;
  std::unordered_map<Term, Letter> constants_;
  std::unordered_set<Term> variable_types_;
  bool is_polymorphic_ = false;
};

Sort sort_of_type(Term type);

}  // namespace valley::prover
