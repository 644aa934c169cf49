// From a program and a claim to a Theory, and from its terms back to the program's.
#pragma once

#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "interp/induct/inquiry.hpp"
#include "interp/induct/theory.hpp"
#include "lang/program/budget.hpp"

namespace valley::induct {

/// Induction does not apply to the claim. The message says why.
struct Unsuitable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Problem {
  explicit Problem(const Program& loaded) : program(&loaded) {}

  /// The loaded program, with the functions and constants that tests use as values.
  Program program;
  Theory theory;
  /// Its variables are those of the statement, in their order.
  Law claim;
  std::vector<std::string> names;
  /// Why the theory is not confluent, if it is not.
  std::string doubt;

  /// The term with the program's symbols, and with variables that are numbered by their places.
  Term restore(Term term, TermStore& into) const;
};

/// Throws Unsuitable, LimitReached and TooDeep.
std::unique_ptr<Problem> specialise(const Program& program, const Statement& claim, EarlierResults earlier,
                                    Budget& budget);

}  // namespace valley::induct
