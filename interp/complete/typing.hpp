// Type inference for the terms of a proof.
//
// The search ignores all but the outermost symbol of a type. That finds every well-typed proof, and perhaps others:
// an equation about lists of numbers might be applied to a list of characters. So the checker infers types.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "interp/complete/proof.hpp"
#include "lang/term/signature.hpp"
#include "lang/term/substitution.hpp"

namespace valley::prover {

/// The types at which an equation holds: the instances of these, which share `parameters` variables.
struct Scheme {
  Term sides;
  /// By number. A variable that the equation does not have has none.
  std::vector<Term> variables;
  std::uint32_t parameters = 0;
};

/// The types of some variables, as far as they are known.
class Typing {
 public:
  /// The variable `arbitrary` may have another type at each place.
  Typing(const Signature& signature, TermStore& terms, Term arbitrary = {})
      : signature_(&signature), terms_(&terms), arbitrary_(arbitrary) {}

  /// Requires the types that the variables list. In TIP those can be narrower than their places show.
  void declare(std::span<const Variable> variables);
  /// Each application adds its profile to `profiles`, innermost first: its symbol, on the types of its arguments and
  /// of its result.
  Term type_of(Term term, std::vector<Term>* profiles = nullptr);
  /// The type that both sides have.
  Term type_of(Equation equation);
  void equate(Term a, Term b);
  /// Requires that the sides of an instance have the type `sides`, and that the matcher respect the scheme.
  void instantiate(const Scheme& scheme, Term sides, const Substitution& matcher);
  /// From now on, each type that is still open equals only itself.
  void freeze();

  /// Whether all that was required can be met.
  bool is_consistent() const { return is_consistent_; }
  Term resolve(Term type) const { return solution_.resolve(*terms_, type); }
  Scheme generalise(Term sides) const;

 private:
  Term fresh(Term type, std::uint32_t base);

  const Signature* signature_;
  TermStore* terms_;
  Term arbitrary_;
  std::unordered_map<std::uint32_t, Term> variables_;
  Substitution solution_;
  std::uint32_t unknowns_ = 0;
  bool is_consistent_ = true;
};

}  // namespace valley::prover
