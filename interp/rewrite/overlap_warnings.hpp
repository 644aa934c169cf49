// Rules are equations, so two that apply to one term should agree on it. This finds those that evidently do not.
#pragma once

#include <vector>

#include "lang/program/program.hpp"
#include "lang/syntax/diagnostic.hpp"

namespace valley {

/// A warning at the later rule of each pair that surely applies to one term, with results that do not join within a
/// small budget. They come in the order of the rules. The time taken is linear in the size of the program.
std::vector<Diagnostic> overlap_warnings(const Program& program);

}  // namespace valley
