// Positions in a term: the path from its root to a subterm.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "lang/term/term.hpp"

namespace valley {

/// The argument to take at each level, counted from 0. The empty position is the root.
using Position = std::vector<std::uint32_t>;

Term subterm_at(Term term, const Position& position);
Term replace_at(TermStore& terms, Term term, const Position& position, Term replacement);

/// Calls `visit` on each subterm that is no variable, outermost and leftmost first. It answers whether to look inside.
void visit_positions(Term term, const std::function<bool(Term, const Position&)>& visit);

/// As in the literature, counting from 1: `2.1`, or `root`. The middle of a very long one is left out.
std::string show_position(const Position& position);

}  // namespace valley
