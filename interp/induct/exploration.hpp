// Theory exploration, as in QuickSpec (Smallbone, Johansson, Claessen and Algehed 2017).
//
// Terms are built from the claim's functions in order of size. One whose values in the tests are those of an earlier
// term gives a conjecture, and is not built upon. This finds the lemmas that no subgoal suggests, such as what an
// accumulator is for.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "interp/induct/tester.hpp"

namespace valley::induct {

class Exploration {
 public:
  Exploration(Theory& theory, Tester& tester, Meter& meter);

  /// The conjectures whose larger side has the next size, the most general first. It builds no further terms once the
  /// meter has passed `deadline`.
  std::vector<Law> next_size(std::uint64_t deadline);

 private:
  struct Entry {
    Term term;
    /// Where its values in the first tests start in `values_`.
    std::size_t first_value;
  };

  void build(SymbolId function, std::size_t size_left, std::vector<const Entry*>& arguments);
  void consider(Term term, std::span<const Entry* const> arguments);
  bool is_reducible(Term term) const;
  bool is_glue(Term term) const;
  bool is_new(const Law& law);

  Theory& theory_;
  Tester& tester_;
  Meter& meter_;
  std::vector<SymbolId> functions_;
  std::vector<Term> leaves_;
  /// By size, and then by sort: the terms that are built upon.
  std::vector<std::vector<std::vector<Entry>>> entries_{1};
  std::vector<Term> values_;
  /// By a hash of their values.
  std::unordered_map<std::uint64_t, std::vector<Term>> classes_;
  std::vector<Equality> equal_pairs_;
  std::vector<Law> conjectured_;
  std::unordered_set<Term> keys_;
  std::uint64_t deadline_ = 0;
};

}  // namespace valley::induct
