// The search for an order.
//
// For path orders and KBO, `s > t` is a propositional formula over the precedence, statuses and weights (Codish,
// Lagoon and Stuckey 2006; Zankl, Hirokawa and Middeldorp 2009), which CaDiCaL solves. Linear interpretations are
// found by local search. Modulo AC the formula only comes near the order, so local search goes on from its solution.
// Nothing rests on any of this: the result is judged by comparing terms in it.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "interp/order/order.hpp"
#include "interp/order/specification.hpp"

namespace valley::order {

/// Asks that one term be greater than each of some others.
struct Wish {
  Flat greater;
  std::vector<Flat> lesser;
};

struct Proposal {
  /// Admissible.
  Parameters parameters;
  /// Which wishes direct comparison confirms.
  std::vector<bool> granted;
};

/// An order that meets the specification, and grants each wish in turn if those granted before it allow. What
/// the wishes leave open stays near `liked`, which gives the arities and theories too. Throws LimitReached, and
/// BadOrder if the associative path order is asked for more than two AC letters.
Proposal find_order(const Specification& specification, const Parameters& liked, std::span<const Wish> wishes,
                    Meter& meter);

}  // namespace valley::order
