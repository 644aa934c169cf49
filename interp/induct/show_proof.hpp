// Proofs and laws as text.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "interp/induct/proof.hpp"
#include "interp/induct/specialise.hpp"

namespace valley::induct {

/// Shows terms in the program's notation, and finds names for their variables.
class Namer {
 public:
  /// `given` are for the variables at the first places.
  explicit Namer(const Problem& problem, std::span<const std::string> given = {});

  /// At most about `limit` bytes of it.
  std::string text(Term term, std::size_t limit = 400);
  /// As after `prove`.
  std::string text(const Law& law);
  /// Names the variables that splitting `subject` into `pattern` has made.
  void name_parts(Term subject, Term pattern);

 private:
  void name(Term variable, std::span<const char* const> stems);
  void name_all(Term term);

  const Problem* problem_;
  /// By their places. One without a name has not been met.
  std::vector<Variable> variables_;
};

/// The last theorem is the claim.
std::vector<std::string> show_proof(const Problem& problem, std::span<const Theorem> theorems);

}  // namespace valley::induct
