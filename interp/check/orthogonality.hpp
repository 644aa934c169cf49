// Orthogonality: no left side repeats a variable, and every overlap is trivial or its conditions cannot hold.
#pragma once

#include "interp/check/analysis.hpp"
#include "interp/check/finding.hpp"

namespace valley::check {

Finding check_orthogonality(Analysis& analysis);

/// Offers instances of the overlap's peak to which both rules surely apply, the most general first, until `accept`
/// answers true.
bool find_peak(Analysis& analysis, const Overlap& overlap, const std::function<bool(Term)>& accept);

}  // namespace valley::check
