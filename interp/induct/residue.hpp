// What is left of a subgoal that did not close, as terms again: its sides, and what is known beside them.
#pragma once

#include <vector>

#include "interp/induct/saturation.hpp"

namespace valley::induct {

struct Residue {
  /// The smallest terms that no rule applies to, for each side. They differ by the hypotheses and lemmas used.
  std::vector<Term> left;
  std::vector<Term> right;
  /// The equations between such terms that the assumptions and hypotheses give.
  std::vector<Equality> facts;
};

Residue residue_of(const Saturation& saturation, Theory& theory, Meter& meter);

}  // namespace valley::induct
