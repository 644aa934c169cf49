// The read-eval-print loop.
#pragma once

#include "interp/cli/flags.hpp"
#include "interp/cli/reporter.hpp"

namespace valley::cli {

/// Gives the exit status: on a terminal always 0, and through a pipe the worst of all entries.
int run_repl(const Invocation& invocation, Reporter& reporter);

}  // namespace valley::cli
