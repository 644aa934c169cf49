// The cycles of a Problem, cut into calls, each with what is known when it is made.
//
// A few functions are chosen so that every cycle passes one of them. A Call is a path of pairs from one such function
// to the next. So the tests of `if`, `let` and conditions on the way, which are functions too, become facts about it.
#pragma once

#include <optional>
#include <vector>

#include "interp/check/analysis.hpp"
#include "interp/check/cases.hpp"
#include "interp/check/termination/pairs.hpp"

namespace valley::check {

struct Call {
  /// A term to which an argument of `from` can be taken by rewriting it, and by going to subterms.
  struct Descendant {
    std::size_t argument = 0;
    Term term;
    bool is_proper = false;
  };

  /// Without marks.
  Term from;
  Term to;
  std::vector<Descendant> descendants;
  std::vector<Fact> facts;
  /// For each rule that an `otherwise` on the way has passed over, what it needs to apply.
  std::vector<std::vector<Condition>> failures;
  std::uint32_t unused = 0;
};

/// `auxiliary` tells the symbols that the user did not name.
std::vector<Call> calls_of(Analysis& analysis, const Marks& marks, const Problem& problem,
                           const std::function<bool(SymbolId)>& is_auxiliary);

/// Whether the term is a descendant of the argument, and if so, whether a proper one.
std::optional<bool> descends(const Call& call, std::size_t argument, Term term);

}  // namespace valley::check
