// `solve` on the graph: lazy narrowing, which is complete for constructor-based rules.
#pragma once

#include <optional>
#include <unordered_set>

#include "interp/rewrite/nodes.hpp"
#include "lang/program/evaluator.hpp"

namespace valley::rewrite {

/// The answers that were given, so that none is given twice.
class AnswerSet {
 public:
  /// False if it was there already.
  bool insert(TermStore& terms, const Answer& answer);

 private:
  std::unordered_set<Term> seen_;
};

/// Whether an answer shows this variable of the statement.
inline bool is_listed(const Variable& variable) { return !variable.name.starts_with('_'); }

/// The branch that holds the statement's goals.
Branch* start_search(Reduction& run, const Statement& statement, Search search);
/// Of a branch that is done, or waits.
Answer answer_of(Reduction& run, const Statement& statement, const Branch& branch);
Condition constraint_of(const Goal& goal, Quoter& quoter, TermStore& terms);

class LazySolver final : public Answers {
 public:
  LazySolver(const Setting& setting, const Statement& statement, Search search);

  std::optional<Answer> next() override;

  /// Searches for one slice of time.
  std::optional<Answer> resume();
  /// Throws LimitReached if the search has ended but left out a branch that loops.
  bool is_over() const;
  std::size_t bytes() const { return run_.graph.bytes(); }

 private:
  const Statement& statement_;
  Reduction run_;
  Frontier frontier_;
  AnswerSet given_;
  bool looped_ = false;
};

}  // namespace valley::rewrite
