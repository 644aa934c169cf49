// Names and types for the variables of derived clauses.
#pragma once

#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "lang/program/program.hpp"

namespace valley::prover {

class Namer {
 public:
  /// No name that it gives is that of a symbol or of one of `fixed`.
  explicit Namer(const Program& program, std::span<const Variable> fixed = {});

  /// The fixed variables, and then more, until each variable of the terms has a name.
  std::span<const Variable> cover(std::span<const Term> terms);

  /// Numbers, names and types the variables of a rule that has only its terms.
  Rule finish(Rule rule, TermStore& terms);

 private:
  const Program& program_;
  std::unordered_set<std::string> taken_;
  std::vector<Variable> variables_;
  std::size_t tried_ = 0;
};

}  // namespace valley::prover
