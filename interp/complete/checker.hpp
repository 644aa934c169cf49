// The proof checker: all that must be trusted for `proved`, besides the terms themselves.
//
// It knows no order, no index and no flat term, and it reads the very proof that
// the user is shown. Terms that are equal modulo the theories of their symbols are the same to it. Matching modulo
// AC is intricate, and the search uses it too, so here each matcher is applied and its outcome compared.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "interp/complete/proof.hpp"
#include "interp/complete/replacement.hpp"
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
  Site site;
  /// Modulo AC: the summands at the site that the law leaves alone, if there are any.
  Term rest;
  bool is_reversed = false;
  Substitution matcher;
};

/// Finds an instance of the law that takes `from` to the step's result, and whose conditions are the ends of the
/// step's premises. The terms of the law are canonical.
std::optional<Application> find_application(const Modulo& modulo, Term from, const Step& step, const Law& law);
/// Finds a place where one of the sides, just as it is, gives way to the other.
std::optional<Application> find_replacement(const Modulo& modulo, Equation step, Equation sides);

struct Checking {
  const Signature& signature;
  /// Holds the proof's terms, and receives types.
  TermStore& terms;
  Budget& budget;
  /// Where all terms have one type, there is nothing to infer.
  bool infers_types = true;
};

/// For the theories of the signature. It keeps to the limits of the budget.
Modulo modulo_of(const Signature& signature, TermStore& terms, Budget& budget);

/// Whether each step follows and the chains show an instance of the goal. Each of `corollaries` must follow too,
/// at every type that its left side and conditions can have. Throws LimitReached.
bool check(const Proof& proof, const Checking& checking, std::span<const Lemma> corollaries = {});

}  // namespace valley::prover
