// Confluence: any two reducts of a term have a common reduct.
//
// It follows from orthogonality, from termination and joinable critical pairs, from critical pairs that close in one
// of Huet's shapes, or from the confluence of parts that cannot interfere. Theorem numbers are those of Dershowitz and
// Plaisted, "Rewriting" (2001).
#pragma once

#include "interp/check/analysis.hpp"
#include "interp/check/finding.hpp"
#include "interp/check/termination/termination.hpp"

namespace valley::check {

/// `termination` gives the result for all rules, and is called only if that is needed.
Finding check_confluence(Analysis& analysis, const std::function<const Termination&()>& termination);

/// The functions that, with all that they call, are not shown confluent by orthogonality or by critical pairs.
SymbolSet not_confluent(Analysis& analysis, const SymbolSet& not_terminating);

}  // namespace valley::check
