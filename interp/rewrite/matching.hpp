// Matching a left side against a call whose arguments may not be evaluated yet.
//
// It looks at every position and evaluates none, so a clash is found wherever it lies.
#pragma once

#include <cstdint>
#include <vector>

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// A node that must be evaluated, or a variable that must be bound, before it can be compared with `pattern`.
struct Demand {
  Node* node = nullptr;
  Term pattern;
};

enum class Match : std::uint8_t {
  Succeeds,
  /// More must be known of the demands.
  Pending,
  /// It does not match, but an instance might.
  Undecided,
  Fails,
};

/// Adds to `demands` if it is Pending. Unless `decisive`, it does not tell Undecided from Fails.
Match match_call(Reduction& run, const LinearRule& clause, Node* call, bool decisive, std::vector<Demand>& demands);

/// The nodes for the variables of a clause, as far as its left side matches. The others are null.
std::vector<Node*> matched_variables(const LinearRule& clause, Node* call);

}  // namespace valley::rewrite
