// Tells the user when rules follow a pattern that has no end, such as f(g(f(x))), f(g(g(f(x)))), ...
#pragma once

#include <span>
#include <string>
#include <vector>

#include "lang/program/program.hpp"

namespace valley::prover {

/// Looks for a series of rules in which each is embedded in the next, and that grows in even steps.
/// Gives lines that show it and say what to try, or none.
std::vector<std::string> describe_divergence(const Program& program, std::span<const Rule> rules);

}  // namespace valley::prover
