// Proofs, as the user reads them and as the checker replays them.
//
// A proof is made of chains of equalities. Each step names the one equation that it applies, at one place and in
// either direction. It records neither the place nor the substitution: the checker finds both, as a reader would. A
// step may also regroup and reorder the arguments of symbols with a theory.
//
// The variables below `Proof::fixed.size()` are the claim's. They mean the same throughout, like constants. Those
// from there up belong to the lemma or goal in which they stand. Only the axioms keep their own numbering.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "lang/program/program.hpp"

namespace valley::prover {

struct Equation {
  Term left;
  Term right;
};

struct Reason {
  enum class Kind : std::uint8_t {
    Axiom,
    /// One of the claim.
    Hypothesis,
    /// An earlier one.
    Lemma,
    /// Any condition of the lemma that is being proved.
    Condition,
  };

  Kind kind = Kind::Axiom;
  std::uint32_t index = 0;
};

struct Step;

struct Chain {
  Term start;
  std::vector<Step> steps;

  Term end() const;
};

struct Step {
  Term result;
  Reason reason;
  /// A proof of each condition of the equation applied, in their order.
  std::vector<Chain> premises;
};

inline Term Chain::end() const { return steps.empty() ? start : steps.back().result; }

/// States that the ends of its chain are equal wherever the conditions hold.
struct Lemma {
  std::vector<Equation> conditions;
  Chain chain;
};

struct Proof {
  std::vector<Variable> fixed;
  std::vector<Rule> axioms;
  std::vector<Equation> hypotheses;
  std::vector<Lemma> lemmas;
  /// The equations to be shown, for some values of the variables that are not fixed.
  std::vector<Equation> goal;
  /// The names of those variables.
  std::vector<Variable> sought;
  /// One for each equation of the goal.
  std::vector<Chain> chains;
  /// A fixed variable that the claim does not have, and that stands for some value of each type. Or no term.
  Term arbitrary;
};

/// The axioms, each lemma with its chain, and then the goal with its own.
std::vector<std::string> show_proof(const Program& program, const Proof& proof);

}  // namespace valley::prover
