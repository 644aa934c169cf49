// Reduction orders.
//
// Every order here is well-founded, is kept by contexts and substitutions, has the subterm property, and is total
// on ground terms, as ordered completion needs. Where the textbook order leaves two ground terms level (permuted
// arguments under multiset status, or equal values of an interpretation), the lexicographic path order decides.
//
// If some letter has a theory, each order is compatible with it, and is total on the classes of ground terms. LPO and
// RPO are then AC-RPO, and KBO is AC-KBO. The terms compared need not be canonical.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "interp/order/flat_term.hpp"
#include "interp/order/meter.hpp"
#include "interp/order/theories.hpp"

namespace valley::order {

/// LPO is RPO with the status LeftToRight throughout. Apo is the associative path order.
enum class Family : std::uint8_t { Lpo, Rpo, Kbo, Poly, Apo };

/// How the arguments of two terms with the same head are compared.
enum class Status : std::uint8_t { LeftToRight, RightToLeft, Multiset };

struct Monomial {
  std::uint64_t coefficient = 1;
  /// Numbers of arguments, each as often as its power.
  std::vector<std::uint32_t> factors;
};

using Interpretation = std::vector<Monomial>;

/// What an order knows of one letter.
struct Traits {
  std::uint32_t arity = 0;
  /// The place in the precedence. No two letters share one, and kLeast has the lowest.
  std::int64_t rank = 0;
  Status status = Status::LeftToRight;
  /// For KBO, where a variable weighs 1.
  std::uint32_t weight = 1;
  Interpretation interpretation;
  /// Not Associative alone. A letter with a theory has the status LeftToRight, which means nothing.
  Theory theory = Theory::Free;
};

struct Parameters {
  Family family = Family::Lpo;
  std::vector<Traits> letters;
  /// Interpretations range over the integers from this one up.
  std::uint64_t least_value = 1;

  /// Adds a letter just above kLeast, which changes no comparison of terms without it.
  void extend(std::uint32_t arity, Theory theory = Theory::Free);
  Theories theories() const;
  /// The associative path order allows two.
  std::ptrdiff_t ac_letters() const;
};

/// The sum of the arguments and `constant`.
Interpretation sum_of_arguments(std::uint32_t arity, std::uint64_t constant);

/// What is assumed of the values of variables: of two that have a rank, the one with the higher is greater. An order
/// that ends in a tie-break takes that to be said of the tie-break, which is total too, and uses it nowhere else.
class Ranking {
 public:
  Ranking() = default;
  /// 0 is no rank. The others are distinct.
  explicit Ranking(std::span<const std::uint8_t> ranks) : ranks_(ranks) {}

  bool is_empty() const { return ranks_.empty(); }
  std::uint8_t operator[](std::uint32_t variable) const { return variable < ranks_.size() ? ranks_[variable] : 0; }
  bool is_above(std::uint32_t x, std::uint32_t y) const { return (*this)[y] != 0 && (*this)[x] > (*this)[y]; }

  /// Whether `term` is greater than the variable in every order with the subterm property.
  bool exceeds(Flat term, std::uint32_t variable) const {
    const bool is_proper = !term.is_variable();
    return std::any_of(term.begin(), term.end(), [&](Cell cell) {
      return cell.is_variable() && (cell.variable() == variable ? is_proper : is_above(cell.variable(), variable));
    });
  }

 private:
  std::span<const std::uint8_t> ranks_;
};

/// It has scratch space, so it serves one thread.
class Order {
 public:
  virtual ~Order() = default;

  /// Whether `s` is greater than `t` under each substitution that respects `ranking`.
  virtual bool greater(Flat s, Flat t, Ranking ranking = {}) = 0;
};

/// Whether the parameters meet the conditions of their family.
bool is_admissible(const Parameters& parameters);

/// The parameters must be admissible, and the meter must outlive the order.
std::unique_ptr<Order> make_order(const Parameters& parameters, Meter& meter);

}  // namespace valley::order
