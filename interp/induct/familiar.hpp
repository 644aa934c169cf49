// Laws of familiar shapes, tried on the claim's functions: associativity, transitivity, what a function makes of an
// operation in its argument, and so on. They are the most useful lemmas, and many are too large for exploration.
#pragma once

#include <vector>

#include "interp/induct/tester.hpp"

namespace valley::induct {

/// Those that pass the tests. Each tends to need only those before it.
std::vector<Law> familiar_laws(Theory& theory, Tester& tester);

}  // namespace valley::induct
