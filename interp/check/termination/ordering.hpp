// Reduction pairs whose parameters are the unknowns of a Formula.
//
// A reduction pair is a well-founded order and a quasi-order that fit together. Both are kept by substitutions, and the
// quasi-order is kept by contexts too. It may disregard an argument, which is what an argument filter does.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "interp/check/system.hpp"
#include "interp/check/termination/formula.hpp"

namespace valley::check {

struct Comparison {
  Bit weak = kFalse;
  Bit strict = kFalse;
};

/// The symbols that an ordering must interpret.
struct Alphabet {
  System& system;
  std::vector<SymbolId> symbols;
  /// The marked ones, which stand only at the root.
  SymbolSet roots;
  /// Those for which the greatest of the arguments is a better guess than their sum.
  SymbolSet selecting;
  /// A name that no other symbol has.
  std::function<std::string(SymbolId)> name;
};

class Ordering {
 public:
  virtual ~Ordering() = default;

  virtual Comparison compare(Term s, Term t) = 0;
  /// False only if the argument has no bearing on any comparison.
  virtual Bit regards(SymbolId symbol, std::size_t argument) = 0;
  /// In the replay: the parameters of these symbols, as phrases.
  virtual std::vector<std::string> describe(std::span<const SymbolId> symbols) = 0;
};

/// An ordering that compares the values of terms.
class Algebra : public Ordering {
 public:
  /// That the symbol's value is never below that of the argument.
  virtual Bit is_simple(SymbolId symbol, std::size_t argument) = 0;
  /// That it is just that of the argument.
  virtual Bit is_projection(SymbolId symbol, std::size_t argument) = 0;
};

/// Which orderings of a family are searched through.
struct Shape {
  std::uint32_t dimension = 1;
  std::uint32_t coefficient_bits = 1;
  std::uint32_t constant_bits = 2;
  bool has_negatives = false;
  bool has_maxima = false;
  bool has_products = false;
  /// Whether the strict order must be kept by contexts too.
  bool is_monotone = false;
};

/// Polynomials and matrices over the natural numbers.
std::unique_ptr<Algebra> make_polynomials(Formula& formula, const Alphabet& alphabet, const Shape& shape);
/// Matrices in which the maximum is the sum, and the sum the product.
std::unique_ptr<Algebra> make_arctic(Formula& formula, const Alphabet& alphabet, const Shape& shape);
/// Without an algebra, it is the recursive path order.
std::unique_ptr<Ordering> make_weighted_path_order(Formula& formula, const Alphabet& alphabet,
                                                   std::unique_ptr<Algebra> algebra);
/// The subterm criterion, which compares only pairs.
std::unique_ptr<Ordering> make_projection(Formula& formula, const Alphabet& alphabet);

/// "x" for the only argument, "x" and "y" for two, "x", "y" and "z" for three, and else "x1" and so on.
std::string parameter_name(std::size_t argument, std::size_t arity);
/// "f(x, y)".
std::string call_on_parameters(const Alphabet& alphabet, SymbolId symbol);

}  // namespace valley::check
