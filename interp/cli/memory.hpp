// How much memory this process can hope for.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace valley::cli {

/// The tightest limit of the process's control group and those above it, in version 1 or 2. `root` stands for `/`.
std::optional<std::uint64_t> cgroup_memory(const std::filesystem::path& root = "/");

/// In bytes: the least of what the machine has, what the control group allows, and what `ulimit` does.
std::uint64_t available_memory();

}  // namespace valley::cli
