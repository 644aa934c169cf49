// Reading the file that a user names.
#pragma once

#include <string>

#include "interp/api/valley.hpp"

namespace valley::cli {

/// Throws std::runtime_error, with a message for the user.
api::Source read_named_file(const std::string& path);

}  // namespace valley::cli
