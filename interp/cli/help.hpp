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

/// The text of `:help`, in lines of at most `width` characters.
std::string help_at_prompt(std::size_t width);

/// `lead` and then `text`, broken between words. Further lines start under the text, or all do if there is little room.
std::string wrapped(std::string_view lead, std::string_view text, std::size_t width);

}  // namespace valley::cli
