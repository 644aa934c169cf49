#include "interp/cli/save.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <stdexcept>
#include <system_error>

namespace valley::cli {
namespace {

namespace fs = std::filesystem;

/// A symbolic link stays, and the file that it names is replaced.
fs::path resolved(const std::string& path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path), error);
  return error ? fs::absolute(path) : target;
}

[[noreturn]] void cannot_write(const std::string& path, int error) {
  throw std::system_error(error, std::generic_category(), fmt::format("cannot write `{}`", path));
}

bool write_all(int file, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(file, text.data(), text.size());
    if (written < 0) return false;
    text.remove_prefix(static_cast<std::size_t>(written));
  }
  return fsync(file) == 0;
}

/// Those of the file that is replaced, or else those of any new file.
mode_t permissions_for(const fs::path& target) {
  struct stat before {};
  if (stat(target.c_str(), &before) == 0) return before.st_mode & ACCESSPERMS;
  const mode_t mask = umask(0);
  umask(mask);
  return DEFFILEMODE & ~mask;
}

}  // namespace

api::Format format_to_write(const std::string& name) {
  if (const std::optional<api::Format> format = api::format_named(name)) return *format;
  throw std::invalid_argument(
      fmt::format("Valley writes the formats vly, trs, ari, tptp and maude, and not `{}`", name));
}

api::Format format_of_file(const std::string& path) {
  const std::string extension = fs::path(path).extension();
  return format_to_write(extension.empty() ? "" : extension.substr(1));
}

void check_target(const std::string& path, std::span<const std::string> inputs) {
  std::error_code error;
  const auto is_target = [&](const std::string& input) { return fs::equivalent(input, path, error); };
  if (std::ranges::any_of(inputs, is_target) || is_target("/dev/stdin")) {
    throw std::runtime_error(fmt::format("`{}` is an input, and saving would replace it", path));
  }
  if (fs::exists(path, error) && !fs::is_regular_file(path, error)) {
    throw std::runtime_error(fmt::format("cannot write `{}`: it is no ordinary file", path));
  }
  if (fs::exists(path, error) && access(path.c_str(), W_OK) != 0) cannot_write(path, errno);
  if (access(resolved(path).parent_path().c_str(), W_OK) != 0) cannot_write(path, errno);
}

void save(const std::string& path, std::string_view text) {
  const fs::path target = resolved(path);
  std::string temporary = (target.parent_path() / ".valley-XXXXXX").string();
  const int file = mkstemp(temporary.data());
  if (file < 0) cannot_write(path, errno);
  int error = fchmod(file, permissions_for(target)) == 0 && write_all(file, text) ? 0 : errno;
  if (close(file) != 0 && error == 0) error = errno;
  if (error == 0 && rename(temporary.c_str(), target.c_str()) != 0) error = errno;
  if (error == 0) return;
  unlink(temporary.c_str());
  cannot_write(path, error);
}

}  // namespace valley::cli
