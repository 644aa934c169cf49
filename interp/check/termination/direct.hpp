// The orders of completion, tried on all rules at once: path orders and KBO, also modulo AC.
#pragma once

#include <optional>
#include <string>

#include "interp/check/termination/orientation.hpp"

namespace valley::check {

/// An order in which every rule gets smaller, as text.
std::optional<std::string> find_reduction_order(System& system, Orienter& orienter, const Trs& trs);

}  // namespace valley::check
