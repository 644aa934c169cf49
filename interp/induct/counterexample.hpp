// The search for values that meet a claim's conditions and make its sides differ.
//
// Four searches take turns. All values are tried in order of size, which finds the smallest counterexample. Narrowing
// on the machine goes much further, since it tries only what the claim looks at. Backjumping is slower, but copes with
// many constraints. Random values reach what is large but common. What the last three find is shrunk. In the end the
// machine evaluates the claim on it once more.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "interp/induct/difference.hpp"
#include "interp/induct/enumeration.hpp"
#include "interp/induct/generators.hpp"
#include "interp/induct/interpreter.hpp"
#include "lang/program/evaluator.hpp"

namespace valley::induct {

struct Counterexample {
  Binding values;
  /// The normal forms of the sides, as text.
  std::string left;
  std::string right;
  Difference difference = Difference::Values;
};

class Refuter {
 public:
  Refuter(Problem& problem, const MakeEvaluator& make_evaluator, Budget& budget, Meter& meter);

  /// Tests values for about that much work. It throws LimitReached unless it has found a counterexample.
  void test(std::uint64_t work);
  /// The same for narrowing, and steps of the machine.
  void narrow(std::uint64_t steps);
  /// The same for backjumping, and work.
  void backjump(std::uint64_t work);

  const std::optional<Counterexample>& found() const { return found_; }
  /// Of a claim without variables: the normal form that both sides were seen to have, as text.
  const std::optional<std::string>& common_form() const { return common_form_; }
  /// How many tuples of values were tested, and how many of them met the conditions.
  std::uint64_t tested() const { return tested_; }
  std::uint64_t relevant() const { return relevant_; }
  /// Whether there is nothing more to try.
  bool is_exhausted() const { return is_exhausted_; }

 private:
  enum class Result : std::uint8_t { Irrelevant, Holds, Fails, Unknown };

  void evaluate_ground_claim();
  void enumerate(std::uint64_t work, std::size_t below);
  void sample(std::uint64_t work);
  /// Whether the search ran to its end.
  bool solve(std::optional<Bounds> bounds, std::uint64_t steps);
  void improve();
  bool refutes(const Binding& values);
  Result interpret(const Binding& values);
  Result confirm(const Binding& values, std::uint64_t steps);
  /// Runs the machine under a limit of its own. False if that was reached.
  bool on_machine(std::uint64_t steps, FunctionRef<void(Budget&)> work);

  Problem& problem_;
  Theory& theory_;
  Budget& budget_;
  Meter& meter_;
  Interpreter interpreter_;
  Enumeration enumeration_;
  std::vector<SortId> sorts_;
  std::optional<Generators> generators_;
  std::unique_ptr<Evaluator> machine_;
  /// All tuples below this size have been tested, and so many of that size.
  std::size_t size_ = 0;
  std::uint64_t done_of_size_ = 0;
  std::uint64_t samples_ = 0;
  /// Those within which narrowing has not yet tried everything, and the same for backjumping.
  std::vector<Bounds> open_bounds_;
  std::vector<Bounds> open_jumping_bounds_;
  std::uint64_t tested_ = 0;
  std::uint64_t relevant_ = 0;
  bool is_exhausted_ = false;
  /// What the next evaluation of a claim without variables may take.
  std::uint64_t ground_steps_;
  std::optional<Counterexample> found_;
  std::optional<std::string> common_form_;
};

}  // namespace valley::induct
