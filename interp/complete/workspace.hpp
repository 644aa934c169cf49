// What the inference rules of one run share.
#pragma once

#include "interp/complete/fact.hpp"
#include "interp/complete/rewriter.hpp"

namespace valley::prover {

struct Workspace {
  order::Order& order;
  /// It holds the active clauses that apply.
  Rewriter& rewriter;
  const Facts& facts;
  const order::Theories& theories;
  order::Meter& meter;
};

}  // namespace valley::prover
