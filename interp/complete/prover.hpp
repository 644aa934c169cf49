// Completion and equational proof: all that the rest of Valley needs of this folder.
//
// Both read a program's rules and equations as Horn clauses, and saturate them. A limit is no error here: it gives
// the verdict `Unknown`, with what was derived so far.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "interp/complete/proof.hpp"
#include "interp/order/bad_order.hpp"
#include "lang/program/budget.hpp"
#include "lang/program/program.hpp"

namespace valley::prover {

struct Progress {
  std::size_t rules = 0;
  /// The other clauses in use.
  std::size_t equations = 0;
  /// Critical pairs that wait.
  std::size_t pairs = 0;
  double seconds = 0;
};

struct Request {
  const Program& program;
  /// `order`, `strategy` and `jobs` count.
  Options options;
  /// Receives the terms of the result. It extends the program's store.
  TermStore& terms;
  /// A step is one critical pair.
  Budget& budget;
  /// Called up to ten times a second, while the caller waits.
  std::function<void(const Progress&)> on_progress;
};

struct System;

struct Completion {
  enum class Verdict : std::uint8_t { Convergent, GroundConvergent, Saturated, Unknown };

  Verdict verdict = Verdict::Unknown;
  /// Each is greater on the left than on the right and in its conditions.
  std::vector<Rule> rules;
  /// Unconditional, with neither side greater.
  std::vector<Rule> equations;
  /// The conditional equations that are no rules.
  std::vector<Rule> clauses;
  /// The places in the program's `rules()` of those that the result stands for. It stands for all the equations.
  std::vector<std::uint32_t> replaced;
  /// As the option `order` takes it.
  std::string order;
  std::optional<Limit> limit;
  /// Why the verdict is Unknown, and what to try: one line each.
  std::vector<std::string> hints;
  /// Null when the verdict is Unknown.
  std::shared_ptr<const System> system;
};

/// Throws BadOrder.
Completion complete(const Request& request);

/// Ordered rewriting with a completed system. It keeps its indexes from one term to the next.
class Normaliser {
 public:
  /// All three must outlive it.
  Normaliser(const System& system, TermStore& terms, const Budget& budget);
  ~Normaliser();

  /// The variables of `term` count as constants, so equal terms get the same normal form. Where any value would do, it
  /// has the variable `unknowns`. Throws LimitReached and TooDeep.
  Term normal_form(Term term, std::uint32_t unknowns);

 private:
  class State;
  std::unique_ptr<State> state_;
};

struct Judgement {
  enum class Verdict : std::uint8_t { Proved, Disproved, Unknown };

  Verdict verdict = Verdict::Unknown;
  /// Proved: what the checker has replayed.
  std::optional<Proof> proof;
  /// Proved: the claim, to be given to later proofs. A negated claim has none, nor has one whose type is only implied.
  std::optional<Rule> lemma;
  /// Disproved: the distinct normal forms of the two sides, in the statement's variables. A negated claim has none.
  std::optional<Equation> normal_forms;
  /// That of the run which decided.
  std::string order;
  std::optional<Limit> limit;
  std::vector<std::string> hints;
};

/// What earlier statements leave to a proof.
struct Knowledge {
  std::span<const Rule> lemmas;
  /// Of the same program, as it was loaded. Its order is tried first.
  const System* completed = nullptr;
};

/// Throws BadOrder.
Judgement prove(const Statement& claim, const Request& request, const Knowledge& knowledge = {});

/// The claim as an equation. Its variables keep their numbers.
Rule as_rule(const Statement& claim);

/// Looks briefly for two distinct values that the axioms for the claim make equal, since anything may follow then.
/// Gives that equation as text. Throws LimitReached on an interrupt.
std::optional<std::string> find_contradiction(const Statement& claim, const Request& request);

/// `stopped at the time limit`, `interrupted`, ...
std::string stopped_at(Limit limit);

/// `convergent: 10 rules`, `unknown`, ...
std::string verdict_line(const Completion& completion);
std::string verdict_line(const Judgement& judgement);

/// The lines to indent under the verdict. Of an unfinished completion they show only the first rules.
std::vector<std::string> explain(const Program& program, const Completion& completion);
std::vector<std::string> explain(const Program& program, const Statement& claim, const Judgement& judgement);

}  // namespace valley::prover
