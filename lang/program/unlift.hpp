// Lifting undone, for printing: a call of a lifted function as the `if`, `let` or lambda that it came from.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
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
  using NameSet = std::unordered_multiset<std::string>;

  Term instantiate(const Rule& rule, std::size_t first_captured, std::span<const Term> captured, Unlifted& result);
  std::optional<NameSet> free_names(std::span<const Term> captured) const;
  Term bind(const std::string& name, const NameSet& avoid, NameSet& siblings);
  std::string_view written_name(Term variable) const;

  const Program& program_;
  std::span<const Variable> variables_;
  std::optional<TermStore> scratch_;
  std::vector<std::string> bound_;
  /// The names of all variables in reach.
  NameSet taken_;
};

}  // namespace valley
