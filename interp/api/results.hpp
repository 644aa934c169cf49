// The results of one statement: the store that holds them, and what a Value needs to explain itself.
#pragma once

#include <span>

#include "interp/api/valley.hpp"
#include "lang/program/budget.hpp"
#include "lang/program/program.hpp"
#include "lang/program/show.hpp"

namespace valley::api {

class Results {
 public:
  /// `names` are for the variables in the results. Those beyond them are `_1`, `_2`, ...
  Results(const valley::Program& program, std::span<const Variable> names, const Budget& budget)
      : program_(program), names_(names), budget_(budget), terms_(&program.terms) {}

  const valley::Program& program() const { return program_; }
  TermStore& terms() const { return terms_; }

  Value value_of(Term term) const;
  /// A copy that outlasts its statement, and has no limits. `program` keeps the program of its symbols alive.
  static Value keep(const Value& value, std::shared_ptr<const void> program);
  /// Throws LimitReached when the statement's time runs out, or it is interrupted.
  void write(Term term, const Sink& sink) const;
  /// Whether the two have one text, as `2` and `s(1)` do. Throws LimitReached.
  bool print_alike(Term left, Term right) const;

 private:
  void write(Term term, std::span<const Variable> names, const Sink& sink) const;
  std::string opening_of(Term term, std::size_t length) const;

  const valley::Program& program_;
  std::span<const Variable> names_;
  const Budget& budget_;
  /// Looking into a numeral makes terms.
  mutable TermStore terms_;
};

}  // namespace valley::api
