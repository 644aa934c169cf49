// What each engine offers. The machine and the rewriter share nothing else, so each can judge the other.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lang/program/budget.hpp"
#include "lang/program/program.hpp"

namespace valley {

/// Its variables are the open ones, numbered from 0 in order of first appearance: in the values of the listed
/// variables (those whose names do not start with `_`), then in the constraints.
struct Answer {
  /// One for each listed variable of the statement, in their order.
  std::vector<Term> values;
  /// What still waits, oldest first, each a Join. `x != t` and other Boolean goals have `true` on the right.
  std::vector<Condition> constraints;
};

class Answers {
 public:
  virtual ~Answers() = default;

  /// Searches on to an answer that was not given before. Nothing means that the whole space was covered.
  /// Throws LimitReached.
  virtual std::optional<Answer> next() = 0;
};

/// Runs one statement at a time, of a program that does not change while the evaluator lives. Results go into
/// `results`, a store that extends the program's.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  /// The normal form of `term`, whose variables are unknowns and stay as they are. Variables that a condition
  /// left open are numbered from `unknowns`, the count of the statement's variables. Throws LimitReached.
  virtual Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& budget) = 0;

  /// The arguments and the evaluator must outlive the search.
  virtual std::unique_ptr<Answers> solve(const Statement& goal, Search search, TermStore& results, Budget& budget) = 0;
};

}  // namespace valley
