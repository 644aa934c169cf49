// Exhaustiveness: some rule applies to every call on data values.
#pragma once

#include "interp/check/analysis.hpp"
#include "interp/check/finding.hpp"

namespace valley::check {

Finding check_exhaustiveness(Analysis& analysis);

}  // namespace valley::check
