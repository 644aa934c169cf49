// One run of the given-clause loop, under one order.
//
// The active clauses are simplified by each other, and each inference among them waits in the passive queue or has
// had its turn. A turn takes the lightest entry and simplifies it. Unless it is redundant it becomes active: it
// sends back the clauses that it simplifies, and queues its inferences with the others. This is Knuth-Bendix
// completion while all clauses are rules, ordered completion once one is not, and conditional completion in general.
// Where letters have theories it is the same loop modulo AC. An overlap then waits twice: once to be unified, and once
// more as each of its results.
//
// An empty queue is not yet taken for saturation. An audit first queues the inputs and all inferences among the
// active clauses again, and each must prove redundant. So the verdict rests on the final clauses alone, and on none
// of the short cuts taken on the way to them.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "interp/complete/contraction.hpp"
#include "interp/complete/expansion.hpp"
#include "interp/complete/passive.hpp"
#include "interp/complete/subsumption.hpp"
#include "interp/complete/theory.hpp"

namespace valley::prover {

struct Settings {
  order::Parameters order;
  Strategy strategy = Strategy::Decreasing;
  Weights weights;
  /// Whether the theory's definitions take part.
  bool names_goal_terms = false;
  /// Lemmas shorten proofs, but may keep a run from ending.
  bool uses_lemmas = true;
};

class Saturation {
 public:
  enum class State : std::uint8_t {
    Running,
    Saturated,
    /// A goal has no condition left.
    Reached,
    /// Only clauses that are too large are left.
    Abandoned,
  };

  /// The theory must outlive the run.
  Saturation(const Theory& theory, Settings settings, const Budget& budget);
  Saturation(const Saturation&) = delete;

  /// Takes turns until that much more work is done. After LimitReached it can still be looked at, but not resumed.
  State run(std::uint64_t work);
  /// Frees memory at the cost of inferences, which the audit would make again.
  void forget_heavy_pairs();

  State state() const { return state_; }
  const Settings& settings() const { return settings_; }
  const Derivations& derivations() const { return derivations_; }
  /// Of the goal that was reached.
  Reason proof() const { return proof_; }
  /// Oldest first.
  std::vector<const Fact*> active() const;
  /// Whether a condition can be neither narrowed nor reflected, so that the clauses so far give it no solution.
  bool cannot_hold(const Clause& clause) { return unsolvable_condition(clause).has_value(); }
  Cells normal_form(Flat term);

  std::uint64_t work() const { return meter_.work(); }
  std::uint64_t inferences() const { return inferences_; }
  std::size_t waiting() const { return passive_.size(); }
  std::size_t bytes() const;

 private:
  void turn();
  void consider(Overlap entry);
  std::optional<Fact> fact_of(Overlap entry);
  std::optional<Fact> derive(Overlap overlap, std::uint32_t unifier);
  bool has_active_parents(Overlap overlap) const;
  bool is_redundant(Clause& clause);
  void activate(Fact fact);
  void collapse(FactId id);
  void retire(FactId id);
  void index(FactId id);
  void deduce_from(FactId id);
  void deduce_into(FactId id);
  void reflect(FactId id);
  void queue(Overlap overlap);
  void queue_results(Overlap overlap);
  void queue(Fact fact);
  void queue_inputs();
  void audit();
  bool is_reducible(FactId id, Flat term);
  std::optional<std::uint32_t> unsolvable_condition(const Clause& clause);
  std::uint32_t depth_of(Overlap overlap) const;

  const Theory& theory_;
  bool has_one_type_ = !theory_.alphabet.has_several_types();
  Settings settings_;
  order::Meter meter_;
  std::unique_ptr<order::Order> order_;
  order::Theories theories_;
  Facts facts_;
  Derivations derivations_;
  std::unique_ptr<Rewriter> rewriter_;
  Contractor contractor_;
  Expander expander_;
  Subsumer subsumer_;
  Passive passive_;
  /// Of the active clauses: the sides that apply, the subterms that those may overlap, and all subterms.
  FingerprintIndex sources_;
  FingerprintIndex targets_;
  FingerprintIndex subterms_;
  Matcher matcher_;
  Clause scratch_;

  State state_ = State::Running;
  Reason proof_;
  /// No clause has become active and no pair was forgotten since the last audit began.
  bool is_audited_ = false;
  /// Since then, a clause was too large.
  bool has_gap_ = false;
  std::uint64_t inferences_ = 0;
  std::size_t cells_ = 0;
};

}  // namespace valley::prover
