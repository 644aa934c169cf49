// Questions about ground calls that are put to the rewriter, because it can solve conditions by narrowing.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "interp/check/system.hpp"
#include "lang/program/evaluator.hpp"

namespace valley::check {

/// Each question gets a few thousand steps, and all together get a few hundred thousand.
class Engine {
 public:
  explicit Engine(System& system) : system_(system) {}

  /// True only if the call is its own normal form.
  bool is_stuck(Term call);
  /// Two different data values of the call, if a short search finds them.
  std::optional<std::pair<Term, Term>> two_values(Term call);

 private:
  /// Runs `question`, unless the rewriter would read the program in another way than `check` does.
  void ask(Term call, const std::function<void(Budget&)>& question);

  System& system_;
  std::unique_ptr<Evaluator> rewriter_;
  std::uint64_t steps_ = 0;
};

}  // namespace valley::check
