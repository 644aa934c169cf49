// A rule, an equation or a statement between syntax and Program: its names are resolved, and `if`, `let` and
// lambdas are still in place. Inference fills in the types.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "lang/program/numerals.hpp"
#include "lang/program/program.hpp"
#include "lang/program/types.hpp"
#include "lang/syntax/tree.hpp"

namespace valley {

/// An index into a clause's binders.
using BinderId = std::uint32_t;

/// One variable. Two of the same name in different lambdas are two binders.
struct Binder {
  std::string_view name;
  Span span;
  /// The number of lifted bodies around the place that binds it. Zero for the clause's own variables.
  std::uint32_t depth = 0;
  Type type = kNoType;
  /// Whether its type has parameters, which only a `let` can give it.
  bool is_general = false;
};

struct Expression {
  enum class Kind : std::uint8_t {
    Variable,  ///< binder
    Constant,  ///< term: a character, a string or an integer
    Numeral,   ///< numeral, and its term once its type is known
    Call,      ///< symbol, arguments...
    Function,  ///< symbol, as a value
    Apply,     ///< function, arguments...
    List,      ///< items...
    If,        ///< condition, then, else
    Let,       ///< pattern, value, body
    Lambda,    ///< patterns..., body
  };

  Kind kind = Kind::Variable;
  Span span;
  BinderId binder = 0;
  SymbolId symbol{};
  Type type = kNoType;
  Term term;
  const Numeral* numeral = nullptr;
  std::span<Expression* const> parts;
  /// Of If, Let and Lambda: the outer variables that the branches or the body use.
  std::span<const BinderId> captures;

  Expression& operator[](std::size_t position) const { return *parts[position]; }
};

/// A condition, a goal or a claim. A Boolean one has no right side.
struct Test {
  Condition::Kind kind = Condition::Kind::Join;
  Expression* left = nullptr;
  Expression* right = nullptr;
  /// Of a Match: the binders from here on are new in its pattern.
  BinderId first_new = 0;
};

struct Clause {
  const Syntax* item = nullptr;
  /// The sides of a rule, an equation or a claim. The term of `eval` is `left`.
  Expression* left = nullptr;
  Expression* right = nullptr;
  std::vector<Test> tests;
  bool otherwise = false;
  Options options;
  std::vector<Binder> binders;
  /// The symbols in it whose types are yet to be inferred.
  std::vector<SymbolId> untyped;

  bool is_rule() const { return item->form == Form::Rule; }
  bool is_equation() const { return item->form == Form::Equation; }
};

}  // namespace valley
