// The two notations behind show.hpp, and what they share.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "lang/program/output.hpp"
#include "lang/program/program.hpp"

namespace valley {

void print_valley(const Program& program, Term term, std::span<const Variable> variables, Output& output);
void print_prefix(const Program& program, Term term, std::span<const Variable> variables, Output& output);

/// A name that TPTP gave in single quotes keeps them if it would not read back as one name without.
std::string quoted_if_needed(const std::string& name);

/// `function` applied `height` times to `base`. Unary numbers make these very tall, so they are printed in bulk.
struct Tower {
  SymbolId function;
  std::uint64_t height = 0;
  Term base;
};

/// `term` has one argument.
inline Tower tower_of(Term term) {
  Tower tower{term.symbol(), 0, term};
  for (; tower.base.is(tower.function); tower.base = tower.base[0]) ++tower.height;
  return tower;
}

/// What `numeral(n, zero)` stands for. Nothing for any other term.
std::optional<Tower> tower_of_numeral(const Signature& signature, Term term);

/// An integer or a character.
void print_literal(Term literal, Output& output);
/// One character as it is written between the quotes `quote`.
void print_escaped(char32_t character, char quote, Output& output);

}  // namespace valley
