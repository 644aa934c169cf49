// Which of a program's rules and equations can be reasoned with, as Horn clauses.
//
// Not all that a program says is equational. An `otherwise` rule and a `!=` condition rest on a negation, a choice
// equals neither of its alternatives, and built-in functions have no rules. To leave those out keeps each proof
// sound. But what is left may then fail to show something true, so a gap bars `disproved` and `convergent`.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lang/program/program.hpp"
#include "lang/term/function_ref.hpp"

namespace valley::prover {

struct Premises {
  struct Axiom {
    Rule rule;
    /// Written with `->`.
    bool is_directed = false;
    bool is_lemma = false;
  };

  std::vector<Axiom> axioms;
  /// The places in the program's `rules()` of those among them.
  std::vector<std::uint32_t> rules;
  /// What is missing, if anything is: the first such thing.
  std::optional<std::string> gap;
  /// Whether definitions by cases on values were left out, since the claim does not use them. They add nothing
  /// unless values turn out to be equal.
  bool omits_definitions = false;
  /// Whether the claim may make a choice, so that it is no equation at all.
  bool claim_chooses = false;
};

/// Whether the left side, and the conditions that match against patterns, fix each variable of the right side.
bool determines_result(const Rule& rule, FunctionRef<bool(Term)> is_pattern);

/// For `complete`. `terms` extends the program's store.
Premises premises_of(const Program& program, TermStore& terms);
/// For `prove`.
Premises premises_of(const Program& program, const Statement& claim, std::span<const Rule> lemmas, TermStore& terms);

}  // namespace valley::prover
