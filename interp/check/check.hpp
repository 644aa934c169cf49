// `check`: four questions about a program's rules, and those of the standard modules that they use.
//
// A Yes has a reason that was verified without the SAT solver, and a No has a witness that was replayed. Each technique
// gets a counted effort, so unless a limit is reached the answers are the same on every run.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "interp/check/finding.hpp"
#include "lang/program/program.hpp"

namespace valley::check {

/// Reports on `only`, or on orthogonality, termination, confluence and exhaustiveness in turn. A limit that is reached
/// leaves what is not yet settled Unknown.
void check_program(const Program& program, std::optional<Property> only, Budget& budget,
                   const std::function<void(Finding)>& report);

/// One line, such as `terminating: yes`.
std::string verdict_line(const Finding& finding);

}  // namespace valley::check
