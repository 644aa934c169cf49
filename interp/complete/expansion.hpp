// The three expansion rules of conditional completion (Dershowitz and Plaisted, "Rewriting", section 9). With μ a
// most general unifier of l and l', or of s and t:
//
//   superpose   l = r if p    and    s[l'] = t if q            give   (s[r] = t if q, p)μ
//   narrow      l = r if p    and    u = v if s[l'] = t, q     give   (u = v if s[r] = t, q, p)μ
//   reflect                          u = v if s = t, q         gives  (u = v if q)μ
//
// Without conditions, superposing yields the critical pairs of Knuth and Bendix.
//
// Modulo AC, μ ranges over a complete set of unifiers. And two sums can overlap in some of their summands, so where l
// is a sum, its clause also takes part as the extension `l + z = r + z` (Peterson and Stickel, "Complete sets of
// reductions for some equational theories", 1981). An extension is made for one overlap, and is not kept.
#pragma once

#include <vector>

#include "interp/complete/derivations.hpp"
#include "interp/complete/unifier.hpp"
#include "interp/complete/workspace.hpp"

namespace valley::prover {

/// The place of l, and that of l'.
struct Overlap {
  Place from;
  Place into;
};

class Expander {
 public:
  /// Gets a result, which it may change, and the number of its unifier. It answers whether that is enough.
  using Visit = FunctionRef<bool(Clause& result, std::uint32_t number)>;

  Expander(const Workspace& workspace, std::vector<Sort> sorts)
      : workspace_(workspace), sorts_(std::move(sorts)), unifier_(workspace.meter, workspace.theories) {}

  /// Superposes or narrows, as the place demands, with each unifier from the `first` on that is not needless.
  bool expand(Overlap overlap, Visit visit, std::uint32_t first = 0);
  /// Of the result that `expand` is visiting.
  Reason justify(const Clause& result, Derivations& derivations);
  /// Whether no theory bears on the overlap, so that it has one unifier at most.
  bool is_syntactic(Overlap overlap) const;

  /// On the selected condition.
  std::vector<Fact> reflect(const Fact& fact, Derivations& derivations);

  bool unifiable(Sides sides);
  /// Whether the side at `from` or its extension may unify with the term.
  bool overlaps(Place from, Flat term);

 private:
  /// A fact or its extension, and a subterm of it.
  struct Parent {
    const Fact* fact = nullptr;
    std::uint32_t offset = 0;

    const Clause& clause() const { return fact->clause; }
    Flat term() const { return fact->clause.at(offset); }
    Sides sides() const { return fact->clause.around(offset); }
  };

  Parent parent_at(Place place) const { return {&workspace_.facts[place.fact], place.offset}; }
  bool each_unifier(Parent from, Parent into, FunctionRef<bool()> visit);
  bool each_extended_unifier(Overlap overlap, FunctionRef<bool()> visit);
  bool superpose();
  bool narrow();
  bool may_be_greater(Sides sides, std::uint32_t bank);
  bool is_prime(Flat redex);
  void paramodulate();
  Clause instance_of(const Clause& clause, std::uint32_t bank);

  Workspace workspace_;
  std::vector<Sort> sorts_;
  Unifier unifier_;
  /// Of the inference at hand.
  Parent from_;
  Parent into_;
  Clause result_;
  Cells scratch_;
};

}  // namespace valley::prover
