// What can be told of a rule, a symbol or a term by looking at it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lang/program/program.hpp"
#include "lang/term/modulo.hpp"

namespace valley {

/// Whether the left side is a function applied to free constructors, literals and variables.
bool is_constructor_based(const Program& program, const Rule& rule);

/// Whether some variable is bound neither by the left side nor by a pattern of a condition.
bool has_extra_variables(const Rule& rule);

/// Whether the left side binds every variable on the right, so that the conditions have no say in the result.
bool is_determined(const Rule& rule);

/// Whether the left side or the pattern of a condition holds a C or AC symbol.
bool has_patterns_modulo(const Theories& theories, const Rule& rule);

/// How often each variable occurs in the terms.
std::vector<std::uint32_t> count_occurrences(std::span<const Term> terms, std::size_t variables);
/// The same in the left side and the conditions of a rule.
std::vector<std::uint32_t> count_tested_occurrences(const Rule& rule);

/// The rule with canonical terms, and with `offset` added to the number of each variable in them.
Rule canonical_rule(const Modulo& modulo, Rule rule, std::uint32_t offset = 0);

/// Whether a rule must be extended to apply within a larger sum. It need not be if a variable can take the rest.
bool needs_extension(const Modulo& modulo, const Rule& rule);
/// `l + z -> r + z`, of a canonical rule `l -> r` that starts with an AC symbol (Peterson and Stickel, 1981).
Rule extended_rule(const Modulo& modulo, Rule rule, std::uint32_t z);

/// Whether the symbol is AC, or C without rules. Its normal forms then count as values, whatever its type.
bool builds_values_modulo(const Program& program, SymbolId symbol);

/// Whether an answer may hold the symbol, or all those of the term: any but a function into a `data` type.
bool is_value(const Program& program, SymbolId symbol);
bool is_value(const Program& program, Term term);

/// Whether the symbol's own rules are part of a theory, as problem.hpp has it.
bool is_theory_symbol(const Program& program, SymbolId symbol);

/// Whether a type is a `sort`.
bool is_sort(const Signature& signature, Term type);

}  // namespace valley
