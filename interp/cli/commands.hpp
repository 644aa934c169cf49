// `valley run`, `complete`, `prove`, `check` and `convert`.
#pragma once

#include "interp/cli/flags.hpp"
#include "interp/cli/reporter.hpp"

namespace valley::cli {

/// Gives the exit status. Throws, with a message for the user, when a file cannot be read or written.
int run_command(const Invocation& invocation, Reporter& reporter);

}  // namespace valley::cli
