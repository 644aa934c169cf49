// Whether the two sides of a critical pair come together, as far as a little evaluation can tell.
#pragma once

#include <cstdint>

#include "interp/rewrite/critical_pair.hpp"
#include "interp/rewrite/rulebook.hpp"

namespace valley {

class Joiner {
 public:
  /// `terms` holds the pairs, and receives the normal forms.
  Joiner(Rulebook& rules, TermStore& terms);

  /// No term if it takes more than a small budget.
  Term normal_form(Term term);
  bool joins(const CriticalPair& pair);
  /// True only if one of the conditions is ground, makes no choice, and fails.
  bool refutes(std::span<const Condition> conditions);

  /// Whether a term that had no normal form within the budget had a fair chance. Steps cost more in a large program,
  /// so it is given fewer.
  bool is_thorough() const;
  /// All its calls together have a budget too.
  bool is_spent() const { return steps_left_ == 0; }

 private:
  Rulebook& rules_;
  TermStore& terms_;
  std::uint64_t steps_each_;
  std::uint64_t steps_left_;
};

/// A poll for a Modulo that throws LimitReached once it has been called so often.
std::function<void()> limited_to(std::uint32_t polls);

}  // namespace valley
