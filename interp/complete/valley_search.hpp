// Looks for a valley `s ->* v <-* t` by the rules as they are written, with no order at all.
//
// Saturation follows a rule only downhill, and a rule that need not terminate has no downhill: a stream, a
// fixed-point combinator, a recursion that an `if` guards. So this search runs beside it. It grows the sets of
// reducts of both sides until they meet, preferring outermost steps and small terms. It also computes with literals.
// It can prove, but never disprove.
#pragma once

#include <cstdint>
#include <optional>
#include <queue>
#include <unordered_map>
#include <vector>

#include "interp/complete/proof.hpp"
#include "interp/complete/theory.hpp"

namespace valley::prover {

class ValleySearch {
 public:
  /// It takes up the first goal that is one equation with nothing sought.
  ValleySearch(const Theory& theory, TermStore& terms, const Budget& budget);

  /// Goes on for that much work. Gives a proof at most once. Throws LimitReached.
  std::optional<Proof> run(std::uint64_t work);

 private:
  /// A rule of the theory, or with none a computation.
  struct Contraction {
    const Input* input;
    Equation redex;
  };

  struct Reduct {
    /// None for a side of the goal.
    Term parent;
    Contraction step;
    bool is_of_left;
  };

  struct Open {
    std::uint64_t priority;
    std::uint32_t cost;
    Term term;

    bool operator<(const Open& other) const { return priority > other.priority; }
  };

  using Found = std::vector<std::pair<Term, Contraction>>;

  void expand(const Open& open);
  void find_reducts(Term term, Found& found);
  void contract(Term term, Found& found);
  bool match(Term pattern, Term subject, const Input& input);
  Term instantiate(Term pattern, const Input& input);
  Chain chain_to(Term end, Proof& proof);
  Reason reason_for(const Contraction& step, Proof& proof);

  const Theory& theory_;
  order::Meter meter_;
  TermStore& terms_;
  std::optional<Equation> goal_;
  std::unordered_map<SymbolId, std::vector<const Input*>> rules_;
  std::unordered_map<Term, Reduct> reducts_;
  std::priority_queue<Open> open_;
  /// A term that one side had reached, and how the other did.
  std::optional<std::pair<Term, Reduct>> meeting_;
  std::vector<Term> images_;
  std::size_t most_bytes_;
};

}  // namespace valley::prover
