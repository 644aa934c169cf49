// From the derivations of a run to a proof worth reading.
//
// Only what the result rests on is kept, in the program's own terms. The names given to parts of the goal are
// unfolded. A lemma that is trivial, or is short and used once, is spliced into the chain that uses it, and detours
// are cut out. None of this is trusted: the checker reads the outcome.
#pragma once

#include <exception>
#include <span>
#include <vector>

#include "interp/complete/derivations.hpp"
#include "interp/complete/fact.hpp"
#include "interp/complete/theory.hpp"
#include "lang/program/budget.hpp"

namespace valley::prover {

/// The terms of a derivation cannot be given types that fit together.
struct IllTyped : std::exception {};

struct Extraction {
  const Theory& theory;
  const Derivations& derivations;
  TermStore& terms;
  Budget& budget;
};

/// `reached` proves a goal without conditions. Throws LimitReached and IllTyped.
Proof extract_proof(Reason reached, const Extraction& extraction);

/// Whether the checker finds that each fact follows, at every type that its left side can have. Throws LimitReached.
bool follow_at_every_type(std::span<const Fact* const> facts, const Extraction& extraction);

}  // namespace valley::prover
