// `valley run`, `complete`, `prove` and `convert`.
#pragma once

#include "interp/cli/flags.hpp"

namespace valley::cli {

/// Gives the exit status. Throws, with a message for the user, when a file cannot be read or written.
int run_command(const Invocation& invocation);

}  // namespace valley::cli
