#pragma once

#include <cstdint>
#include <deque>

#include "interp/complete/clause.hpp"
#include "interp/complete/proof.hpp"
#include "interp/complete/strategy.hpp"

namespace valley::prover {

/// A clause with its proof.
struct Fact {
  Clause clause;
  /// An Axiom is the input of that number, and a Lemma is one of the run's Derivations.
  Reason proof;
  /// How many generations of inferences lie between it and the inputs.
  std::uint32_t depth = 0;
  /// Meaningful once it has been active.
  Role role;
  bool is_active = false;
};

/// By FactId. References to them stay valid.
using Facts = std::deque<Fact>;

}  // namespace valley::prover
