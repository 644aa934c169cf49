// Tests on random values, to tell which conjectures are worth a proof.
//
// A variable has the same value in a test whatever the conjecture. So a term has one column of values, and an equation
// a set of tests that it passes, and these serve all conjectures that they occur in.
#pragma once

#include <bitset>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "interp/induct/interpreter.hpp"

namespace valley::induct {

/// A value of the sort that depends on nothing but `seed`, with up to about `scale` constructors along its spine. No
/// term if the sort has none.
Term random_value(Theory& theory, SortId sort, std::uint64_t seed, std::uint32_t scale);

class Tester {
 public:
  static constexpr std::size_t kTests = 128;
  using Tests = std::bitset<kTests>;

  /// The tests in which the sides of an equation agree, and those in which they differ.
  struct Outcome {
    Tests holds;
    Tests fails;
  };

  Tester(Theory& theory, Meter& meter);

  Term value_of_variable(Term variable, std::size_t test);
  /// The value in each of the first `count` tests at least.
  const std::vector<Term>& column(Term term, std::size_t count = kTests);
  Outcome outcome(Equality sides, std::size_t count = kTests);
  /// Whether some test meets all its conditions and fails it. It looks no further than it must.
  bool refutes(const Law& law);
  /// Whether it passes the common tests and some more, and meets its conditions in some.
  bool passes(const Law& law);

  Interpreter& interpreter() { return interpreter_; }

 private:
  Theory& theory_;
  Meter& meter_;
  Interpreter interpreter_;
  std::unordered_map<Term, std::vector<Term>> samples_;
  std::unordered_map<Term, std::vector<Term>> columns_;
  std::unordered_map<Term, bool> passed_;
};

}  // namespace valley::induct
