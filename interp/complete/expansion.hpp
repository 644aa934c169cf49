// The three expansion rules of conditional completion (Dershowitz and Plaisted, "Rewriting", section 9). With μ a
// most general unifier of l and l', or of s and t:
//
//   superpose   l = r if p    and    s[l'] = t if q            give   (s[r] = t if q, p)μ
//   narrow      l = r if p    and    u = v if s[l'] = t, q     give   (u = v if s[r] = t, q, p)μ
//   reflect                          u = v if s = t, q         gives  (u = v if q)μ
//
// Without conditions, superposing yields the critical pairs of Knuth and Bendix.
#pragma once

#include <optional>
#include <vector>

#include "interp/complete/derivations.hpp"
#include "interp/complete/fact.hpp"
#include "interp/complete/rewriter.hpp"
#include "interp/complete/unifier.hpp"

namespace valley::prover {

/// The place of l, and that of l'.
struct Overlap {
  Place from;
  Place into;
};

class Expander {
 public:
  Expander(order::Order& order, Rewriter& rewriter, const Facts& facts, std::vector<Sort> sorts, order::Meter& meter)
      : order_(order), rewriter_(rewriter), facts_(facts), sorts_(std::move(sorts)), unifier_(meter) {}

  /// Superposes or narrows, as the place demands. False if there is no such inference, or it is needless.
  bool expand(Overlap overlap, Clause& result);
  /// Of the inference that `expand` has just made.
  Reason justify(Overlap overlap, const Clause& result, Derivations& derivations);

  /// On the selected condition.
  std::optional<Fact> reflect(const Fact& fact, Derivations& derivations);

  bool unifiable(Sides sides) { return unifier_.unify({sides.left}, {sides.right}); }
  bool overlaps(Place from, Flat term);

 private:
  bool superpose(Overlap overlap, Clause& result);
  bool narrow(Overlap overlap, Clause& result);
  bool may_be_greater(Sides sides, std::uint32_t bank);
  bool is_prime(Flat redex);
  void paramodulate(Overlap overlap, Clause& result);
  Clause instance_of(const Clause& clause, std::uint32_t bank);

  order::Order& order_;
  Rewriter& rewriter_;
  const Facts& facts_;
  std::vector<Sort> sorts_;
  Unifier unifier_;
  Cells scratch_;
};

}  // namespace valley::prover
