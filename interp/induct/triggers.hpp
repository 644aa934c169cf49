// When a law is worth instantiating: the patterns whose presence in an e-graph calls for it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interp/induct/theory.hpp"

namespace valley::induct {

struct Trigger {
  enum class Kind : std::uint8_t {
    /// A side, where the other is no larger.
    Simplifying,
    /// A smaller side, or a part of one. Only terms near the subgoal may set it off, or there would be no end.
    Growing,
    /// A condition. All conditions must hold already.
    Forward,
  };

  Kind kind = Kind::Simplifying;
  LawId law = 0;
  Term pattern;
  /// Conditions whose left sides must be found too, since they have variables that the pattern lacks.
  std::vector<Equality> further;
};

/// Adds the conditions that the trigger needs. It tells whether all variables are then bound, given those that are.
bool complete_trigger(Trigger& trigger, const Law& law, std::vector<Term> bound);

/// The laws in use, other than as rules, by the operators that their triggers start with.
class Triggers {
 public:
  /// It takes in all the theory's laws that are not just rules.
  explicit Triggers(const Theory& theory);

  void add(LawId id);
  std::span<const Trigger> at(SymbolId head) const { return by_head_[index_of(head)]; }

 private:
  void add(Trigger trigger);
  void add_sides(LawId id);
  bool add_parts(LawId id, Term term);

  const Theory& theory_;
  std::vector<std::vector<Trigger>> by_head_;
};

}  // namespace valley::induct
