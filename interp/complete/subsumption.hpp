// A clause subsumes another if an instance of it has the other's conclusion, perhaps within a context, and some of
// the other's conditions. The other then adds nothing.
#pragma once

#include <utility>
#include <vector>

#include "interp/complete/discrimination_tree.hpp"
#include "interp/complete/fact.hpp"
#include "interp/complete/fingerprint_index.hpp"

namespace valley::prover {

class Subsumer {
 public:
  Subsumer(const Facts& facts, order::Meter& meter, order::Theories theories = {})
      : facts_(facts), meter_(meter), theories_(std::move(theories)) {}

  void add(FactId fact);
  void remove(FactId fact);

  /// By one of the facts added.
  bool is_subsumed(const Clause& clause);
  bool subsumes(const Clause& general, const Clause& special);

  /// A part of the clause, of which each clause that it subsumes holds an instance.
  static Flat key_of(const Clause& clause);

 private:
  bool subsumes_modulo(const Clause& general, const Clause& special);
  bool match_conclusion(const Clause& general, Sides sides, const Clause& special);
  bool match_conditions(const Clause& general, std::uint32_t next, const Clause& special);
  bool match(Sides pattern, Sides subject) {
    return matcher_.match(pattern.left, subject.left) && matcher_.match(pattern.right, subject.right);
  }

  const Facts& facts_;
  order::Meter& meter_;
  order::Theories theories_;
  /// Modulo AC the trees are of no use, and this lists all.
  std::vector<FactId> unindexed_;
  DiscriminationTree equations_;
  DiscriminationTree conditionals_;
  Matcher matcher_;
  std::vector<Flat> images_;
  /// The conditions of the special clause that are matched already.
  std::vector<bool> taken_;
};

}  // namespace valley::prover
