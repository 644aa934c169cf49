// The proof checker: all that must be trusted for `proved`, besides the matching of terms.
//
// It shares nothing with the search. It knows no order, no index and no flat term, and it reads the very proof that
// the user is shown.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "interp/complete/proof.hpp"
#include "lang/program/budget.hpp"
#include "lang/term/substitution.hpp"

namespace valley::prover {

/// An equation that a step may apply.
struct Law {
  Equation sides;
  std::vector<Equation> conditions;
  /// The variables below this one may not be instantiated.
  std::uint32_t fixed = 0;
};

/// How a step applies a law.
struct Application {
  /// The numbers of the arguments that lead to the place.
  std::vector<std::uint32_t> path;
  /// The terms there, before and after.
  Equation redex;
  bool is_reversed = false;
  Substitution matcher;
};

/// Finds an instance of the law that takes `from` to the step's result, and whose conditions are the ends of the
/// step's premises.
std::optional<Application> find_application(Term from, const Step& step, const Law& law);
/// Finds a place where one of the sides, just as it is, gives way to the other.
std::optional<Application> find_replacement(Term from, Term to, Equation sides);

struct Checking {
  const Signature& signature;
  /// Holds the proof's terms, and receives types.
  TermStore& terms;
  Budget& budget;
  /// Where all terms have one type, there is nothing to infer.
  bool infers_types = true;
};

/// Whether each step follows and the chains show an instance of the goal. Each of `corollaries` must follow too,
/// at every type that its left side and conditions can have. Throws LimitReached.
bool check(const Proof& proof, const Checking& checking, std::span<const Lemma> corollaries = {});

}  // namespace valley::prover
