// The type of each subterm of one rule, given the types that the rule is used at.
#pragma once

#include <optional>
#include <vector>

#include "lang/program/program.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {

class Typing {
 public:
  struct Tree {
    Term term;
    Term type;
    std::vector<Tree> arguments;
  };

  /// Types are made in the program's store. With `as_declared`, variables have the types that the rule lists.
  Typing(Program& program, const Rule& rule, bool as_declared);

  /// Whether the rule is well typed at all, with each variable at one type.
  bool is_consistent() const { return is_consistent_; }
  /// In the order of Law::terms. A Match has its pattern on the right.
  const std::vector<Tree>& sides() const { return sides_; }
  /// What stands for each type parameter of the rule's variables.
  const std::vector<Term>& parameters() const { return parameters_; }
  Term type_of_variable(std::uint32_t variable) const { return variables_[variable]; }

  /// Ties a type to one without variables. After a failure the typing is of no use.
  bool fix(Term type, Term ground) { return unify(type, ground, solved_); }
  bool is_fixed(Term type) const { return solved_.resolve(program_.terms, type).is_ground(); }
  /// What nothing has fixed is taken to be Int.
  Term ground(Term type) const;

 private:
  Term fresh() { return program_.terms.variable(count_++); }
  Term instance(Term type, Substitution& renaming);
  Tree infer(Term term, Term type);

  Program& program_;
  std::uint32_t count_ = 0;
  Substitution solved_;
  std::vector<Term> variables_;
  std::vector<Term> parameters_;
  std::vector<Tree> sides_;
  bool is_consistent_ = true;
};

}  // namespace valley::induct
