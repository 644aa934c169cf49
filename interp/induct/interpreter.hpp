// Evaluates ground terms of a theory for tests, and remembers the result of each call.
//
// Thousands of conjectures are tested on the same values, so most calls were made before. To see that takes terms as
// keys, which the machine does not have. Evaluation here is eager, and gives up soon. No verdict rests on it.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "interp/induct/meter.hpp"
#include "interp/induct/theory.hpp"

namespace valley::induct {

class Interpreter {
 public:
  /// It gives up after `patience` calls, or at a value of that size.
  Interpreter(Theory& theory, Meter& meter, std::uint32_t patience)
      : theory_(theory), meter_(meter), patience_(patience) {}

  /// The normal form, which may be stuck. No term if it gives up, or is given none.
  Term evaluate(Term term, std::span<const Term> values);
  Term apply(SymbolId function, std::span<const Term> arguments);

 private:
  /// A call is known by its hash alone.
  struct Memo {
    std::uint64_t key = 0;
    Term result;
  };

  Term value_of(Term term, std::span<const Term> values);
  Term reduce(SymbolId function, std::span<const Term> arguments);
  Term by_rules(SymbolId function, std::span<const Term> arguments);
  Term by_builtin(Term call);
  Memo& memo_of(std::uint64_t key) { return memos_[(key >> 20U) % memos_.size()]; }
  std::optional<std::strong_ordering> compare(Term left, Term right) const;

  Theory& theory_;
  Meter& meter_;
  std::uint32_t patience_;
  std::uint32_t calls_left_ = 0;
  std::vector<Memo> memos_ = std::vector<Memo>(1U << 10U);
  std::size_t misses_ = 0;
};

}  // namespace valley::induct
