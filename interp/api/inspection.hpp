// Questions about a program that need nothing to run: its statements, types, names and rules.
#pragma once

#include "interp/api/valley.hpp"
#include "lang/program/program.hpp"
#include "lang/syntax/sources.hpp"

namespace valley::api {

Heading heading_of(const Statement& statement, const Sources& sources);
/// It needs a deep stack.
Typing typing_of(const valley::Program& program, const Statement& eval);
/// The symbol of that name in a standard module, even if the file hides it.
std::optional<SymbolId> find_standard(const valley::Program& program, std::string_view name);

std::vector<std::string> names_in(const valley::Program& program);
/// `program` is `loaded`, or what `complete` has made of it.
std::vector<Definition> definitions_named(std::string_view name, const valley::Program& program,
                                          const valley::Program& loaded, const Sources& sources);

}  // namespace valley::api
