#include "interp/cli/input.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <stdexcept>
#include <system_error>

namespace valley::cli {

api::Source read_named_file(const std::string& path) {
  try {
    return api::read_source(path);
  } catch (const std::system_error& error) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path + ".vly", ignored)) throw;
    throw std::runtime_error(fmt::format("{}\n  did you mean `{}.vly`?", error.what(), path));
  }
}

}  // namespace valley::cli
