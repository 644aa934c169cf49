// Unification modulo C and AC, on canonical terms, by the algorithm of Stickel and Fages.
//
// Two terms have no single most general unifier, but a finite complete set of them: every unifier is an instance of a
// member. Two sums are unified by writing each summand as a sum of new variables. How often each new variable occurs
// in each summand is a solution of a linear equation, whose coefficients are the multiplicities (diophantine.hpp).
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "lang/term/modulo.hpp"

namespace valley {

struct ModuloUnifier {
  /// Its images are canonical and hold no variable that it binds, so `Modulo::instance` applies it.
  Substitution substitution;
  /// The number of the first variable that it does not use.
  std::uint32_t unused = 0;
};

using TermPair = std::pair<Term, Term>;

/// A complete set of unifiers, one at a time, since there can be billions. Some may be instances of others.
class Unifiers {
 public:
  /// All variables of the equations are below `unused`, and new ones are numbered from it. `modulo` must outlive this.
  Unifiers(const Modulo& modulo, std::span<const TermPair> equations, std::uint32_t unused);
  Unifiers(const Modulo& modulo, Term left, Term right, std::uint32_t unused);
  Unifiers(Unifiers&&) noexcept;
  Unifiers& operator=(Unifiers&&) noexcept;
  ~Unifiers();

  std::optional<ModuloUnifier> next();
  /// Up to `count` further ones, without those that are instances of others among them. Empty when none is left.
  std::vector<ModuloUnifier> next_minimal(std::size_t count);
  /// True only if `next` has no more to give.
  bool is_exhausted() const;

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

/// A complete set in which no unifier is an instance of another. Without C and AC symbols it has one at most.
std::vector<ModuloUnifier> unify(const Modulo& modulo, Term left, Term right, std::uint32_t unused);

}  // namespace valley
