// The search for a proof and for its lemmas.
//
// A law is attempted by each likely measure. Where all attempts stick, the subgoals suggest conjectures, and the first
// of those that can be proved in the same way is a lemma for the next attempts. Between rounds of growing effort,
// theory exploration adds the lemmas that no subgoal suggests.
#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "interp/induct/attempt.hpp"
#include "interp/induct/conjecture.hpp"
#include "interp/induct/exploration.hpp"

namespace valley::induct {

/// Where the attempts on the claim stuck.
struct Impasse {
  /// The case: patterns for the claim's variables.
  Binding instance;
  /// What is left to show there.
  Law subgoal;
  /// Conjectures that passed the tests and would help, but were not proved either.
  std::vector<Law> wanted;
};

class LemmaSearch {
 public:
  LemmaSearch(const Law& claim, Theory& theory, Meter& meter);

  /// One more round. It tells whether the claim is proved. Throws LimitReached.
  bool advance();
  bool is_exhausted() const;

  /// Once the claim is proved: the lemmas that it rests on, and last the claim.
  std::vector<Theorem> theorems() const;
  const std::optional<Impasse>& impasse() const { return impasse_; }

 private:
  /// How far a law may go for its lemmas: their nesting, and the work.
  struct Allowance {
    std::uint32_t depth = 0;
    std::uint64_t deadline = 0;
  };
  struct Failure {
    Goal goal;
    std::vector<Subgoal> stuck;
  };

  bool prove(const Law& law, Allowance allowance);
  bool prove_with_lemmas(const Law& law, Allowance allowance);
  bool try_measures(const Law& law, std::uint64_t deadline, std::vector<Failure>& failures);
  void find_a_lemma(const std::vector<Failure>& failures, Allowance allowance);
  /// Unless it has failed with as much depth.
  bool prove_once(const Law& law, Allowance allowance);
  /// From the stuck subgoal of each attempt at that level, the best first. None is an instance of one that is `known`.
  std::vector<Conjecture> conjectures_from(const std::vector<Failure>& failures, std::size_t level, bool with_lemmas,
                                           const std::vector<Conjecture>& known);
  Residue residue(const Goal& goal, const Subgoal& subgoal, bool with_lemmas);
  void note_impasse(const std::vector<Failure>& failures);
  void note_wanted(const std::vector<Conjecture>& failed);
  void explore(std::vector<Law> conjectures, std::uint64_t work, std::uint32_t depth_of_retry);
  void add_theorem(const Law& law, Proof proof);

  const Law& claim_;
  Theory& theory_;
  Meter& meter_;
  Triggers lemmas_;
  Workshop workshop_;
  Tester tester_;
  std::optional<Exploration> exploration_;
  std::size_t explored_size_ = 0;
  /// What exploration has conjectured, and is not yet proved.
  std::vector<Law> unproved_;
  std::size_t round_ = 0;
  std::vector<Theorem> theorems_;
  /// The laws whose proofs are being sought, from the claim down.
  std::vector<const Law*> open_;
  /// By their keys: the greatest depth at which laws have failed in this round. Those that are proved never fail.
  std::unordered_map<Term, std::uint32_t> failed_;
  std::unordered_set<Term> proved_;
  /// By the terms of the residues that they were made from.
  std::unordered_map<Term, std::vector<Conjecture>> conjectures_;
  std::optional<Impasse> impasse_;
};

}  // namespace valley::induct
