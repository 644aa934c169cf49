// Results and diagnostics as JSON Lines on standard output. docs/json.md has the fields.
#pragma once

#include <memory>

#include "interp/cli/reporter.hpp"

namespace valley::cli {

std::unique_ptr<Reporter> make_json_reporter();

}  // namespace valley::cli
