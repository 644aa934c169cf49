// The induction hypotheses of a case: the ways to bind the measured variables so that the instance is a smaller one.
#pragma once

#include <vector>

#include "interp/induct/graph.hpp"
#include "interp/induct/subgoal.hpp"

namespace valley::induct {

struct Hypothesis {
  /// The other variables can be anything.
  Binding fixed;
  /// The premises that the measure asks for.
  std::vector<Equality> guards;
  std::vector<Call> descent;
  /// Whether to state it at once, with the other variables as they are in this case.
  bool is_eager = true;
};

/// A rule that has evaluated a call.
struct Unfolding {
  /// The instance of its left side.
  NodeId node = kNoNode;
  LawId rule = 0;
  Binding binding;
};

/// A proof by recursion has one for each recursive call that `unfoldings` lead to.
std::vector<Hypothesis> hypotheses_of(const Goal& goal, const Subgoal& subgoal, const Graph& graph,
                                      const std::vector<Unfolding>& unfoldings, Theory& theory);

}  // namespace valley::induct
