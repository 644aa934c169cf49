// Why a saturated run may not refute a claim after all.
//
// The run describes a model of the equations. But a `data` type promises more than equations say: each of its values is
// built by a constructor, and in one way only. A model that breaks this promise is no counterexample.
#pragma once

#include <optional>
#include <string>

#include "interp/complete/saturation.hpp"

namespace valley::prover {

/// The reason, if the claim may follow by cases on values. A negated claim has no normal forms.
std::optional<std::string> needs_cases(const Statement& claim, std::optional<Equation> normal_forms,
                                       const Alphabet& alphabet);

/// Whether the model may make distinct values equal. Unless `of_any_type`, only literals and the standard types count:
/// there the prelude can tell values apart, even if the claim does not use it.
bool identifies_values(const Saturation& run, const Alphabet& alphabet, bool of_any_type);

}  // namespace valley::prover
