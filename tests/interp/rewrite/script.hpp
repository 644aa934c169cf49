// Runs the statements of a Valley text on one engine, and gives the results as the command line would print them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lang/program/evaluator.hpp"
#include "lang/program/load.hpp"

namespace valley::test {

using Lines = std::vector<std::string>;

/// Throws, with the diagnostics, if the text does not load.
Loaded load_text(const std::string& text);

std::string show_answer(const Program& program, const Statement& statement, const Answer& answer);

/// One line for an `eval`. For a `solve`, one for each answer, and `end` if the whole space was covered.
/// A limit gives a last line such as `step limit`. The statement's own `with` overrides `steps`.
Lines run_statement(const Program& program, Evaluator& engine, const Statement& statement, std::uint64_t steps);

}  // namespace valley::test
