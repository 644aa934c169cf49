#include "interp/cli/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

namespace valley::cli {
namespace {

using Path = std::filesystem::path;

/// A group with no limit has no such file, or `max` in it.
void lower_to_groups(std::optional<std::uint64_t>& least, Path folder, const Path& group, const char* file) {
  const auto lower = [&] {
    std::uint64_t bytes = 0;
    if (std::ifstream(folder / file) >> bytes) least = std::min(bytes, least.value_or(bytes));
  };
  lower();
  for (const Path& part : group.relative_path()) {
    folder /= part;
    lower();
  }
}

}  // namespace

std::optional<std::uint64_t> cgroup_memory(const Path& root) {
  std::optional<std::uint64_t> least;
  std::ifstream groups(root / "proc/self/cgroup");
  // Each line is `number:controllers:group`, and version 2 names no controllers.
  std::string number, controllers, group;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, group)) {
    if (controllers.empty()) {
      lower_to_groups(least, root / "sys/fs/cgroup", group, "memory.max");
    } else if (controllers.find("memory") != std::string::npos) {
      lower_to_groups(least, root / "sys/fs/cgroup/memory", group, "memory.limit_in_bytes");
    }
  }
  return least;
}

std::uint64_t available_memory() {
  auto bytes = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur);
  }
  return std::min(bytes, cgroup_memory().value_or(bytes));
}

}  // namespace valley::cli
