// Whether one term becomes another when an instance of an equation is applied at one place, also modulo AC.
//
// The terms are canonical. Modulo AC the place may be a part of a sum, and the other summands are then its rest.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "interp/complete/proof.hpp"
#include "lang/term/function_ref.hpp"
#include "lang/term/modulo.hpp"

namespace valley::prover {

/// Where two terms differ.
struct Site {
  /// The numbers of the arguments that lead there in the first.
  std::vector<std::uint32_t> path;
  /// The terms there, before and after.
  Equation redex;
};

/// Moves to the one pair of arguments or summands in which the terms differ, if there is just one.
bool descend(const Modulo& modulo, Site& site);

/// Visits each way to extend `matcher` so that it takes each pattern to its subject, until one is accepted. The first
/// subject may have a rest besides, which the visitor gets. Without theories, a failure may leave variables bound.
bool each_instance(const Modulo& modulo, std::span<const Equation> patterns, std::span<const Equation> subjects,
                   Substitution& matcher, FunctionRef<bool(Term rest)> visit);

/// What is left of a sum without the summands of `part`. No term unless it has them all, and more.
Term without_summands(const Modulo& modulo, Term sum, Term part);

}  // namespace valley::prover
