// The part that a clause plays, which is all that the two strategies differ in.
//
// A clause either applies to others, by rewriting, superposing and narrowing, or it has one condition selected, and
// waits for others to solve that. The strategies are those of Dershowitz and Plaisted, "Rewriting", definitions 9.7
// and 9.9. That one condition is enough is shown by Bachmair and Ganzinger, "Rewrite-based equational theorem
// proving with selection and simplification" (1994).
#pragma once

#include <cstdint>
#include <optional>

#include "interp/complete/clause.hpp"
#include "interp/order/order.hpp"
#include "lang/program/options.hpp"

namespace valley::prover {

struct Role {
  /// The left side is greater than the right.
  bool is_oriented = false;
  /// Each side that can be the greater is greater than the conditions.
  bool is_decreasing = false;
  std::optional<std::uint32_t> selected;

  bool applies() const { return !selected; }
  bool is_rule() const { return is_oriented && is_decreasing; }
};

/// Turns the conclusion round if its right side is the greater. Tells whether the left side is the greater now.
bool orient(Clause& clause, order::Order& order);

/// Orients the clause too.
Role assign_role(Clause& clause, Strategy strategy, order::Order& order);

}  // namespace valley::prover
