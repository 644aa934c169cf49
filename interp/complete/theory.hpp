// A problem as the saturation takes it: clauses in flat terms, each with what it was made from.
//
// A claim is negated. Its variables become constants, its hypotheses become axioms, and its equation becomes the
// condition of a goal.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "interp/complete/alphabet.hpp"
#include "interp/complete/premises.hpp"

namespace valley::prover {

struct Input {
  enum class Kind : std::uint8_t {
    Axiom,
    Hypothesis,
    /// Its rule has only conditions, and the variables that are sought.
    Goal,
    /// `f(a, b) = c`, with c a new name for a ground part of a goal. Clauses about that part then weigh little, and
    /// come first (Smallbone, "Twee: an equational theorem prover", 2021). It has no rule.
    Definition,
  };

  Kind kind = Kind::Axiom;
  Clause clause;
  Rule rule;
  bool is_directed = false;
  bool is_lemma = false;
};

/// A rule without sides gives a goal. The variables below `fixed` become constants. Throws TooDeep if it is too large.
Clause clause_of(const Rule& rule, std::uint32_t fixed, Alphabet& alphabet);

struct Theory {
  Theory(const Program& program, const Premises& premises);

  void add_claim(const Statement& claim, TermStore& terms);

  Alphabet alphabet;
  std::vector<Input> inputs;
  /// The variables of the claim.
  std::vector<Variable> fixed;
  /// As in Premises.
  std::optional<std::string> gap;

 private:
  void add(Input input, std::uint32_t constants);
  std::optional<Letter> define(Term term, std::unordered_map<Term, std::optional<Letter>>& names);
};

}  // namespace valley::prover
