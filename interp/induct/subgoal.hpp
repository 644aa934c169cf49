// One case of a proof that is being sought, and what the search for it may use.
#pragma once

#include <cstdint>
#include <vector>

#include "interp/induct/meter.hpp"
#include "interp/induct/proof.hpp"
#include "interp/induct/triggers.hpp"

namespace valley::induct {

/// How hard one case is worked on.
struct Effort {
  /// Of instantiating lemmas: how often, up to how many terms, and up to which generation they may make terms grow.
  std::uint32_t rounds = 4;
  std::uint32_t terms = 250;
  std::uint8_t growth = 1;
  /// Along one path of the tree of cases.
  std::uint32_t variable_splits = 4;
  std::uint32_t term_splits = 10;
};

struct Workshop {
  Theory& theory;
  const Triggers& lemmas;
  Meter& meter;
  Effort effort;
};

/// A law, and the measure by which it is to be proved.
struct Goal {
  Law law;
  Measure measure;
};

struct Subgoal {
  explicit Subgoal(const Law& law)
      : instance(law.variables), assumptions(law.conditions), depths(law.variables.size()) {}

  /// The patterns that the law's variables have been split into.
  Binding instance;
  std::vector<Equality> assumptions;
  /// For the variable at each place, how many splits on recursive sorts have made it.
  std::vector<std::uint8_t> depths;
  std::uint32_t variable_splits = 0;
  std::uint32_t term_splits = 0;
  /// Those that were made for want of a better.
  std::uint32_t doubtful_splits = 0;
};

}  // namespace valley::induct
