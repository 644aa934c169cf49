// Lifting undone, for printing: a call of a lifted function as the `if`, `let` or lambda that it came from.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "lang/program/program.hpp"

namespace valley {

struct Unlifted {
  /// The patterns of a `let` or a lambda.
  std::vector<Term> patterns;
  /// The condition of an `if`, the values of a `let`, or the arguments that a lambda is stuck on.
  std::span<const Term> operands;
  /// The branches, or the body.
  std::vector<Term> bodies;
  /// How many variables the patterns bind.
  std::size_t bound = 0;
};

/// It also names variables. One that a pattern binds is renamed where it would capture another.
class Unlifter {
 public:
  Unlifter(const Program& program, std::span<const Variable> variables) : program_(program), variables_(variables) {}

  /// The variables that it binds keep their names until they are released, last first.
  Unlifted unlift(Term call);
  void release(std::size_t bound);

  std::string name_of(Term variable) const;

 private:
  Term instantiate(const Rule& rule, std::size_t first_captured, std::span<const Term> captured, Unlifted& result);
  Term bind(const std::string& name);

  const Program& program_;
  std::span<const Variable> variables_;
  std::optional<TermStore> scratch_;
  std::vector<std::string> bound_;
  std::unordered_set<std::string> taken_;
};

}  // namespace valley
