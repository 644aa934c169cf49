// `prove` over `data` types: all that the rest of Valley needs of this folder.
//
// An inquiry goes in rounds of growing effort. Each looks for a counterexample and then for a proof by induction.
// Between rounds the caller may give the equational prover a turn. All work is counted, so only a limit on time can
// make two runs differ.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lang/program/evaluator.hpp"

namespace valley::induct {

/// An engine for a program that extends the loaded one.
using MakeEvaluator = std::function<std::unique_ptr<Evaluator>(const Program&)>;

/// Variables and their values, as text.
using Assignment = std::vector<std::pair<std::string, std::string>>;

/// What earlier statements have proved.
struct EarlierResults {
  /// They hold of any terms.
  std::span<const Rule> equational;
  /// They hold of values.
  std::span<const Rule> inductive;
};

/// Whether the claim speaks of a `sort`, and has no variable that stands for values.
bool is_about_sorts(const Program& program, const Statement& claim);

class Inquiry {
 public:
  enum class State : std::uint8_t { Open, Proved, Disproved, GivenUp };

  /// The arguments must outlive it.
  Inquiry(const Program& program, const Statement& claim, EarlierResults earlier, MakeEvaluator make_evaluator,
          Budget& budget);
  ~Inquiry();

  /// Gathers what bears on the claim. It and `advance` throw LimitReached and TooDeep, and then only `explain` is left.
  State start();
  /// One more round, while it is Open.
  State advance();
  /// Whether equations or overlapping rules bear on the claim, of which completion makes more than induction does.
  bool needs_completion() const;
  /// Whether evaluation takes the sides to distinct values, so that only rules that contradict each other can prove
  /// the claim. If nothing was tested yet, it makes a few tests. Throws LimitReached on an interrupt.
  bool is_false_as_evaluated();
  /// The lines to indent under the verdict: the proof, the counterexample, or what was tested and where it stuck.
  std::vector<std::string> explain() const;
  /// Once it is Disproved.
  Assignment counterexample() const;

 private:
  class Rounds;
  std::unique_ptr<Rounds> rounds_;
};

}  // namespace valley::induct
