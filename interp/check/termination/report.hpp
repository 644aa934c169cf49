// What was found about termination, for a person to read.
#pragma once

#include "interp/check/finding.hpp"
#include "interp/check/termination/termination.hpp"

namespace valley::check {

Finding report_termination(System& system, const Termination& termination);

}  // namespace valley::check
