// Pictures of statements and the reasons for stuck calls, from the rewriter's types to the public ones.
#pragma once

#include "interp/api/execution.hpp"
#include "interp/rewrite/explain/diagnosis.hpp"

namespace valley::api {

/// Gives the listener the graph of an `eval` or a `solve`, and nothing for the others. Drawing has limits of its own,
/// like the statement's, so it takes nothing from the run that follows.
void draw(const valley::Program& program, const Statement& statement, const Context& context);

std::vector<StuckCall> stuck_calls(const explain::Evaluation& evaluation, Term normal_form);

}  // namespace valley::api
