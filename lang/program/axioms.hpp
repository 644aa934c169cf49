// The part of a program that a statement about the whole of it is concerned with.
//
// Every Valley file imports the prelude, but a file of group axioms is not about `map`. So of the standard modules,
// only those rules count that the user's own text can reach.
#pragma once

#include <span>
#include <vector>

#include "lang/program/program.hpp"

namespace valley {

struct Axioms {
  /// Into the program, in its order.
  std::vector<const Rule*> rules;
  std::vector<const Rule*> equations;
  /// Those that occur in them or in the further terms, in order of first appearance.
  std::vector<SymbolId> symbols;
};

/// The user's rules and equations, and the rules of each symbol that they or `further` use, directly or not.
Axioms axioms_of(const Program& program, std::span<const Term> further = {});

/// The sides of its claim and of its conditions.
std::vector<Term> terms_of(const Rule& rule);
std::vector<Term> terms_of(const Statement& statement);

/// Numbers the variables in order of first appearance, as a Rule has them, and drops those that do not appear.
void renumber_variables(TermStore& terms, Rule& rule);

/// Makes each operation into a `sort` a Constructor or a Function, by whether it now heads a rule.
void classify_operations(Program& program);

}  // namespace valley
