// Tells the user when rules follow a pattern that has no end, such as f(g(f(x))), f(g(g(f(x)))), ...
#pragma once

#include <span>
#include <string>
#include <vector>

#include "lang/program/program.hpp"

namespace valley::prover {

/// Looks for a series of rules whose left sides each grow by the same context, and that reaches the largest rules.
/// Gives lines that show it and say what to try, or none.
std::vector<std::string> describe_divergence(const Program& program, std::span<const Rule> rules, bool has_given_order);

/// A line for each symbol that an equation makes commutative, since a declaration of that often ends the divergence.
std::vector<std::string> suggest_theories(const Program& program, std::span<const Rule> equations);

}  // namespace valley::prover
