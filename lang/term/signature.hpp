// Symbols and their types.
//
// A type is a term too: its symbols are of the kinds DataType and Sort, and its variables are type parameters.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "lang/term/term.hpp"

namespace valley {

enum class SymbolKind : std::uint8_t {
  /// Builds values: it is listed by a `data` type, or is an operation into a `sort` that heads no rule.
  /// A listed constructor may still head rules.
  Constructor,
  /// Defined by rules or built in. A call that nothing rewrites is stuck.
  Function,
  /// A function value. Its arguments are what it captured, and applying it calls `target` on those and then
  /// on the arguments given.
  Closure,
  DataType,
  Sort,
};

/// Functions that the engines know.
enum class Builtin : std::uint8_t {
  None,
  // On integers. `div` and `mod` round down, and are stuck on a zero divisor.
  Add,
  Subtract,
  Multiply,
  Divide,
  Modulo,
  // Structural and lazy, from left to right. Constructors are ordered as their type lists them.
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  /// `a ? b`.
  Choice,
  /// `apply(f, a, ...)`: one symbol for each arity.
  Apply,
  /// `numeral(n, zero)` is the successor of zero's type applied n times. It keeps large numerals small, in
  /// programs and in results, and prints as the term that it stands for.
  Numeral,
};

/// What a symbol was made from, when the user did not name it.
enum class Origin : std::uint8_t { Declared, Tuple, Lambda, If, Let };

enum class Associativity : std::uint8_t { Left, Right, None };

struct Fixity {
  Associativity associativity = Associativity::Left;
  int precedence = 9;
};

/// The axioms that a binary symbol is taken modulo.
enum class Theory : std::uint8_t { Free, Associative, Commutative, AssociativeCommutative };

struct Symbol {
  std::string name;
  SymbolKind kind = SymbolKind::Function;
  std::uint32_t arity = 0;
  Builtin builtin = Builtin::None;
  Origin origin = Origin::Declared;
  /// Set for what is written between its arguments.
  std::optional<Fixity> fixity;

  /// The type of a constructor or function. Built-in symbols may leave it empty.
  std::vector<Term> parameters;
  Term result;

  /// Of a type: its constructors, in the order of their declaration. Int, Char and function types have none.
  std::vector<SymbolId> constructors;
  /// Of a closure.
  SymbolId target{};
  /// Of a lifted function: how many of its arguments are variables that it captured.
  std::uint32_t captured = 0;
  /// Set when the name alone means something else in the main file: the module to write before it.
  std::string qualifier;
  Theory theory = Theory::Free;
  /// The number of the file that declares it. What is built in or lifted has none.
  std::optional<std::uint32_t> file;
};

/// The symbols that every signature starts with, whether or not a program can name them.
namespace builtin {
inline constexpr SymbolId kInt{0}, kChar{1}, kBool{2}, kList{3};
inline constexpr SymbolId kFalse{4}, kTrue{5}, kNil{6}, kCons{7};
inline constexpr SymbolId kAdd{8}, kSubtract{9}, kMultiply{10}, kDivide{11}, kModulo{12};
inline constexpr SymbolId kEqual{13}, kNotEqual{14}, kLess{15}, kLessEqual{16}, kGreater{17}, kGreaterEqual{18};
inline constexpr SymbolId kChoice{19}, kNumeral{20};
}  // namespace builtin

/// A type with just two constructors: a constant, and one that takes the type itself.
struct Peano {
  SymbolId zero;
  SymbolId successor;
};

class Signature {
 public:
  /// `terms` receives the types of the built-in symbols.
  explicit Signature(TermStore& terms);

  /// References to earlier symbols stay valid.
  SymbolId add(Symbol symbol);
  const Symbol& operator[](SymbolId id) const { return symbols_[index_of(id)]; }
  Symbol& operator[](SymbolId id) { return symbols_[index_of(id)]; }
  std::size_t size() const { return symbols_.size(); }

  /// All the constructors of the type that `constructor` builds, itself among them.
  const std::vector<SymbolId>& siblings(SymbolId constructor) const;
  /// Set when `symbol` is one of the two constructors of such a type.
  std::optional<Peano> peano(SymbolId symbol) const;

 private:
  std::deque<Symbol> symbols_;
};

}  // namespace valley
