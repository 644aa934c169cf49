// What to split when a case does not close: something that a rule on the way from the subgoal waits for.
#pragma once

#include <vector>

#include "interp/induct/saturation.hpp"

namespace valley::induct {

struct Splits {
  /// Terms and variables of sorts that are not recursive. To split one loses nothing.
  std::vector<Term> plain;
  /// Variables of recursive sorts, the likeliest first.
  std::vector<Term> variables;
  /// What is left to try: a Boolean side of the subgoal, or a call of a recursive sort.
  std::vector<Term> doubtful;
};

Splits splits_of(const Saturation& saturation, const Subgoal& subgoal, Theory& theory);

}  // namespace valley::induct
