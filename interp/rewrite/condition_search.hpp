// The conditions of one rule, searched on the graph just as the rewriter's own `eval` would.
//
// They are not the goals of a `solve`: a stuck call is a term like any other, and there may be unknowns, which no
// solution binds.
#pragma once

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

class ConditionSearch final : public Answers {
 public:
  /// The first `unknowns` variables of `goals` are unknowns, and open ones are numbered after them. The goals must
  /// outlive the search. If the values will be used, a solution may not rest on a constraint.
  ConditionSearch(const Setting& setting, const Statement& goals, std::uint32_t unknowns, bool uses_values);

  /// Values for the other variables. It has no constraints.
  std::optional<Answer> next() override;
  /// Whether a branch was given up that might succeed for some value of an unknown, or that waits.
  bool is_undecided() const { return frontier_.undecided; }

 private:
  const Statement& goals_;
  std::uint32_t unknowns_;
  Reduction run_;
  Frontier frontier_;
  bool looped_ = false;
};

}  // namespace valley::rewrite
