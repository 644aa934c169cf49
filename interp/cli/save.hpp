// Writing a result to a file, so that no input is lost and no reader ever sees half of it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "interp/api/valley.hpp"

namespace valley::cli {

/// By a name as `--to` takes it, or by a file's extension. Both throw std::invalid_argument if it cannot be written.
api::Format format_to_write(const std::string& name);
api::Format format_of_file(const std::string& path);

/// Throws std::runtime_error if `path` is one of `inputs` or standard input, under whatever name, or cannot be written.
/// It is asked before the work, so that no long run is wasted.
void check_target(const std::string& path, std::span<const std::string> inputs);

/// Writes a new file beside the target, and renames it. Throws std::system_error, and then the target is as it was.
void save(const std::string& path, std::string_view text);

}  // namespace valley::cli
