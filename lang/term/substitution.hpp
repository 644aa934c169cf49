// Substitution, matching and syntactic unification.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "lang/term/term.hpp"

namespace valley {

/// Terms for numbered variables.
class Substitution {
 public:
  Substitution() = default;
  /// Binds the variables 0, 1, ... to `images`.
  explicit Substitution(std::span<const Term> images) : images_(images.begin(), images.end()) {}

  /// No term when the variable is unbound.
  Term operator[](std::uint32_t variable) const { return variable < images_.size() ? images_[variable] : Term(); }
  void bind(std::uint32_t variable, Term image);

  /// Replaces each bound variable by its image, once. This is how a matcher applies.
  Term apply(TermStore& terms, Term term) const;
  /// Replaces bound variables within the images too. This is how a unifier applies.
  Term resolve(TermStore& terms, Term term) const;

 private:
  std::vector<Term> images_;
};

/// Rebuilds a term with `image` of each of its variables, in time linear in its distinct subterms.
Term map_variables(TermStore& terms, Term term, const std::function<Term(Term)>& image);

/// Adds `offset` to each variable's number, which renames two rules apart.
Term shift_variables(TermStore& terms, Term term, std::uint32_t offset);

/// Calls `visit` once on each distinct subterm, outermost and leftmost first. It answers whether to look inside.
void visit_subterms(Term term, const std::function<bool(Term)>& visit);

/// The distinct variables of a term, from left to right.
std::vector<Term> variables_of(Term term);

/// Extends `matcher` so that it takes `pattern` to `subject`. After a failure it is of no use.
bool match(Term pattern, Term subject, Substitution& matcher);

/// Extends `unifier` to a most general one of both terms, with the occurs check. After a failure it is of no use.
bool unify(Term left, Term right, Substitution& unifier);

}  // namespace valley
