// Lemmas that would close a stuck subgoal, found by generalising it for as long as the tests allow.
//
// A subterm that occurs twice becomes a variable, as in Boyer and Moore's prover, and so does the rest where it can.
// The occurrences of a variable are told apart. Of the facts, only those are kept as conditions that the tests show to
// be needed. The same is done to equal subterms of the subgoal, and to facts that contradict each other.
#pragma once

#include <vector>

#include "interp/induct/residue.hpp"
#include "interp/induct/tester.hpp"

namespace valley::induct {

struct Conjecture {
  /// It is canonical, and has passed the tests.
  Law law;
  /// The lower, the likelier it is to be of use and easy to prove.
  std::uint32_t cost = 0;
};

/// Adds to `conjectures`. Places from `next_place` on are free for new variables.
void conjecture(Residue residue, std::uint32_t next_place, Theory& theory, Tester& tester,
                std::vector<Conjecture>& conjectures);

/// Whether `law` is an instance of `general`, read either way, and perhaps with further conditions.
bool is_instance(const Law& law, const Law& general, const Theory& theory);

}  // namespace valley::induct
