// The read-eval-print loop.
#pragma once

#include "interp/cli/flags.hpp"

namespace valley::cli {

/// Gives the exit status: on a terminal always 0, and through a pipe the worst of all entries.
int run_repl(const Invocation& invocation);

}  // namespace valley::cli
