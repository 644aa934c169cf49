// The orders of completion, tried on all rules at once: path orders and KBO, also modulo AC.
#pragma once

#include <optional>
#include <string>

#include "interp/check/termination/orientation.hpp"

namespace valley::check {

/// The rules of these symbols and of all that they call. If they get smaller in one of these orders, so do their pairs.
std::vector<Arrow> rules_reached(const Trs& trs, SymbolSet roots);

/// An order in which every rule gets smaller, as text.
std::optional<std::string> find_reduction_order(System& system, Orienter& orienter, std::span<const Arrow> rules);

}  // namespace valley::check
