// The two inferences of narrowing.hpp modulo C and AC, where each has many results.
#pragma once

#include <cstdint>
#include <vector>

#include "interp/rewrite/narrowing.hpp"
#include "lang/term/unify_modulo.hpp"

namespace valley {

/// The results of one inference, a batch at a time. Equations are canonical, and so are the results.
class Narrowings {
 public:
  static Narrowings reflect(const Modulo& modulo, const Condition& equation, std::uint32_t unused);
  /// By the rule itself, or by its extended form.
  static Narrowings narrow(const Modulo& modulo, const Condition& equation, const Position& position, const Rule& rule,
                           bool extended, std::uint32_t unused);

  /// None is an instance of another in its batch.
  std::vector<Narrowed> next();
  bool is_exhausted() const { return unifiers_.is_exhausted(); }

 private:
  Narrowings(const Modulo& modulo, TermPair pair, std::vector<Condition> goals, std::uint32_t unused);

  const Modulo* modulo_;
  Unifiers unifiers_;
  std::vector<Condition> goals_;
};

}  // namespace valley
