// Conditional equations in flat terms.
//
// A clause `l = r if s1 = t1, ..., sn = tn` is one row of cells: l r s1 t1 ... sn tn. So a position anywhere in it
// is an offset. A goal is a clause that concludes `kGoal = kLeast`: it is reached when it has no condition left.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "interp/order/flat_term.hpp"

namespace valley::prover {

using order::Cell;
using order::Cells;
using order::Flat;
using order::kLeast;
using order::Letter;
using order::Row;

inline constexpr Letter kGoal = 1;

/// No larger clause is kept, since some of the work on one is quadratic.
inline constexpr std::size_t kLargestClause = 1U << 14U;

/// The outermost symbol of a type. Unification keeps terms well typed, except where a variable is a whole side.
using Sort = std::uint32_t;
inline constexpr Sort kAnySort = std::numeric_limits<Sort>::max();

constexpr bool may_agree(Sort a, Sort b) { return a == b || a == kAnySort || b == kAnySort; }

struct Sides {
  Flat left;
  Flat right;

  Sides reversed() const { return {right, left}; }
  bool is_same_equation(Sides other) const {
    return (left == other.left && right == other.right) || (left == other.right && right == other.left);
  }
};

struct Clause {
  Cells cells;
  std::uint32_t conditions = 0;
  /// Of the conclusion's sides.
  Sort sort = kAnySort;

  Flat left() const { return Flat(cells); }
  Flat right() const { return left().next(); }
  Sides conclusion() const { return {left(), right()}; }
  Sides condition(std::uint32_t number) const;
  /// The sides of all the conditions.
  Row premise() const { return {right().end(), cells.data() + cells.size()}; }
  bool is_goal() const { return cells[0].head == kGoal; }

  Flat at(std::uint32_t offset) const { return Flat(&cells[offset]); }
  std::uint32_t offset_of(Flat part) const { return static_cast<std::uint32_t>(part.begin() - cells.data()); }
  /// The side that holds the offset, and the other side of its equation.
  Sides around(std::uint32_t offset) const;

  /// Swaps the sides of the conclusion.
  void reverse();
  /// Puts `sides` in place of the condition. No cells at all remove it.
  void set_condition(std::uint32_t number, std::span<const Cell> sides);
};

/// Numbers the variables in order of first appearance.
void renumber(Cells& cells);

/// Replaces the subterm at `offset`, in a term or a row.
void replace(Cells& cells, std::uint32_t offset, Flat replacement);

/// Replaces a variable throughout a row.
Cells substitute(const Cells& cells, std::uint32_t variable, Flat image);

/// One-sided unification, which can be taken back.
class Matcher {
 public:
  /// After a failure some variables may stay bound.
  bool match(Flat pattern, Flat subject);

  std::size_t mark() const { return trail_.size(); }
  void undo(std::size_t mark = 0);

 private:
  std::vector<Flat> images_;
  std::vector<std::uint32_t> trail_;
};

}  // namespace valley::prover
