// The syntax tree of the foreign formats.
//
// They are all words in nested lists, so one node serves them: `f(a, b)` and `(f a b)` are both the List f, a, b.
// The grammars only build this tree, which keeps PEGTL within one translation unit.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "lang/syntax/sources.hpp"
#include "lang/syntax/tree.hpp"

namespace valley {

struct Phrase {
  enum class Kind : std::uint8_t {
    Word,
    /// A name within two delimiters, which its text leaves out.
    Quoted,
    List,
    /// operand, sign, operand, ...: a rule, an equation, or formulas with their connectives.
    Infix,
    /// sign, operands...: a negation, or a quantifier with its variables and its body.
    Prefix,
  };

  Kind kind = Kind::Word;
  Span span;
  /// Of a Word or a Quoted name.
  std::string_view text;
  std::span<const Phrase> parts;

  const Phrase& operator[](std::size_t position) const { return parts[position]; }
  bool is_name() const { return kind == Kind::Word || kind == Kind::Quoted; }
  bool is(std::string_view word) const { return kind == Kind::Word && text == word; }
  /// The `f` and the `a, b` of `f(a, b)`. A name is its own head, and has no arguments.
  const Phrase& head() const { return parts.empty() ? *this : parts[0]; }
  std::span<const Phrase> arguments() const { return parts.subspan(parts.empty() ? 0 : 1); }
};

enum class Grammar : std::uint8_t { Trs, SExpressions, Smt, Tptp, Statement };

/// The phrases at the top of a file. They live in `arena` and `sources`. Throws SourceError and TooDeep.
std::span<const Phrase> parse_phrases(Grammar grammar, const Sources& sources, std::uint32_t file, Arena& arena);

/// Throws the SourceError for a file in whose `text` something else was due at `place`.
[[noreturn]] void fail_expecting(std::string_view expected, std::uint32_t file, std::string_view text,
                                 const char* place);

}  // namespace valley
