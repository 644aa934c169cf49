// `solve` in a theory: narrowing with eager simplification (Dershowitz and Plaisted, "Rewriting", section 10).
//
// The goals are kept in normal form. The first of them is either reflected, or narrowed at any position with any rule,
// and a branch ends when what it has put for a variable can be rewritten. For a convergent system every solution is
// then an instance of an answer. A goal that reaches no symbol of the theory goes to the LazySolver.
//
// If that search ends, and has simplified with rules that are not shown to agree (agreement.hpp), it starts again and
// follows those as choices.
#pragma once

#include <memory>

#include "interp/rewrite/reduction.hpp"
#include "lang/program/evaluator.hpp"

namespace valley::rewrite {

struct Problem;

/// Sees the tree of a search. It gives each problem that is queued a mark, and has that back when its turn comes.
class TheoryWatcher {
 public:
  virtual ~TheoryWatcher() = default;

  /// The next problem is the first of a further search.
  virtual void on_restart() = 0;
  virtual void on_turn(std::size_t mark) = 0;
  /// If this leads to a new problem, that comes next.
  virtual void on_inference(const Step& step) = 0;
  virtual std::size_t on_problem(const Problem& problem) = 0;
  /// The problem whose turn it is will have another.
  virtual std::size_t on_more_to_come() = 0;
};

enum class Purpose : std::uint8_t {
  AllAnswers,
  /// For a condition within an `eval`, which takes one match of each rule anyway. The search does not start again.
  AsEvaluated,
};

/// Fair search takes the smallest problem first. No answer is an instance of an earlier one.
std::unique_ptr<Answers> make_theory_solver(const Setting& setting, const Statement& statement, Search search,
                                            Purpose purpose, TheoryWatcher* watcher = nullptr);

}  // namespace valley::rewrite
