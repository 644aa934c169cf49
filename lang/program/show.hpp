// Terms as text that reads back, with the fewest parentheses.
//
// The program's Notation decides the syntax. What loading lifted out (`if`, `let`, lambdas) is shown in its place
// again, and `numeral(n, zero)` as the term that it stands for. Variables take their names from `variables`; those
// beyond it are `_1`, `_2`, ... The printer has its own stack, so a term can be as deep as memory allows.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "lang/program/program.hpp"

namespace valley {

/// Receives text piece by piece. It may throw, to stop the printing.
using Sink = std::function<void(std::string_view)>;

void show(const Program& program, Term term, std::span<const Variable> variables, const Sink& sink);
std::string show(const Program& program, Term term, std::span<const Variable> variables = {});

/// At most about `limit` bytes of the term, and then `...`. The rest is never printed, however long.
std::string show_briefly(const Program& program, Term term, std::span<const Variable> variables,
                         std::size_t limit = 200);

/// As in a rule: `t`, `s = t` or `p <- t`.
std::string show_condition(const Program& program, const Condition& condition, std::span<const Variable> variables);
/// As after `solve` and `where`: `t` or `s =? t`.
std::string show_goal(const Program& program, const Condition& goal, std::span<const Variable> variables = {});
std::string show_rule(const Program& program, const Rule& rule);
std::string show_equation(const Program& program, const Rule& equation);

/// A symbol's name as the user would write it alone: `f`, `(+)`, or one in backquotes.
std::string show_name(const Program& program, SymbolId symbol);
/// `List(a)`, `(Int, Bool)`, `a, b -> c`.
std::string show_type(const Signature& signature, Term type);

}  // namespace valley
