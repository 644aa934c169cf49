// The commands of `valley`, and what `--help` says about them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace valley::cli {

enum class Command : std::uint8_t { Run, Complete, Prove, Check, Convert };

std::optional<Command> command_named(std::string_view name);
std::string_view name_of(Command command);
std::vector<std::string_view> command_names();

/// With no command, the help for `valley` as a whole.
std::string help_for(std::optional<Command> command);

}  // namespace valley::cli
