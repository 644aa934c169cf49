// Loading a file of any format.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "lang/program/load.hpp"

namespace valley {

enum class Format : std::uint8_t { Valley, Rec, Ari, Trs, Tptp, Tip, Maude };

/// With its dot, in any case.
std::optional<Format> format_of_extension(std::string extension);

/// Tells a format by the extension of the name, else by how the decoded text opens.
Format format_of(std::string_view name, std::string_view text);

/// The first input sets the format, unless it has `bare_terms`. After a foreign file, each further input holds a
/// statement in prefix form. No inputs at all give the prelude.
Loaded load(std::span<const Input> inputs);

}  // namespace valley
