// What traces, pictures and explanations call a rule.
#pragma once

#include <string>

#include "lang/program/program.hpp"
#include "lang/syntax/sources.hpp"

namespace valley {

/// Its left side, or the construct that it was lifted from. With `sources`, its file and line follow.
std::string show_rule_name(const Program& program, const Rule& rule, const Sources* sources = nullptr);
std::string show_builtin(const Program& program, SymbolId symbol);

}  // namespace valley
