// What rewriting cannot change of a term: `tcap` (Giesl, Thiemann and Schneider-Kamp, 2005).
//
// The cap of a term has a new variable wherever a step could ever start. Each reduct of each instance of the term is
// then an instance of its cap. So a term whose cap does not unify with a pattern never comes to match that pattern.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "interp/check/system.hpp"

namespace valley::check {

/// What the variables of a capped term stand for.
enum class Variables : std::uint8_t { AnyTerms, NormalForms };

class Capper {
 public:
  /// With no left sides yet.
  explicit Capper(System& system) : system_(&system) {}
  static Capper for_rules_of(System& system);

  void add(Term left_side);

  /// New variables are numbered from `unused`, which is moved on.
  Term cap(Term term, std::uint32_t& unused, Variables variables = Variables::AnyTerms) const;
  /// The same below the root.
  Term cap_arguments(Term term, std::uint32_t& unused, Variables variables = Variables::AnyTerms) const;
  Term cap(Term term) const;
  Term cap_arguments(Term term) const;

 private:
  System* system_;
  std::unordered_map<SymbolId, std::vector<Term>> left_sides_;
};

/// Whether they differ at a place where neither has a variable, nor a symbol with a theory above it.
bool clash(const System& system, Term a, Term b);

/// False only if they have no common instance, when their variables are kept apart. One of them must be a cap.
bool may_unify(System& system, Term a, Term b);

}  // namespace valley::check
