// A list that is handed over while it is computed. It can have no end, and what was handed over can be collected.
#pragma once

#include <functional>

#include "lang/program/evaluator.hpp"

namespace valley {

class StreamingEvaluator : public Evaluator {
 public:
  /// As `evaluate` on a term with no unknowns, but each element goes to `take` as soon as it is in normal form, and
  /// lasts for that call. Gives what follows the elements: `[]`, or a stuck call. A term that is no list is given
  /// whole, and so is one that makes choices, since a later failure could take an element back.
  virtual Term evaluate_list(Term term, TermStore& results, Budget& budget, const std::function<void(Term)>& take) = 0;
};

}  // namespace valley
