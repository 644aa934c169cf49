// Whether every way of rewriting ends, and if that is not shown, which functions are in doubt.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "interp/check/analysis.hpp"
#include "interp/check/termination/replay.hpp"

namespace valley::check {

/// One step of the proof.
struct Reason {
  /// None if it is about all rules.
  std::vector<SymbolId> functions;
  std::string text;
  /// The parameters of an order.
  std::vector<std::string> phrases;

  bool operator==(const Reason&) const = default;
};

/// Something that is not shown to end.
struct Doubt {
  enum class Kind : std::uint8_t {
    Cycle,
    /// The search in a condition.
    Search,
    /// A cycle through a function value from outside the rules.
    Callback,
    /// A function that is given itself. The `functions` are the constructors that allow it.
    SelfApplication,
  };

  Kind kind = Kind::Cycle;
  std::vector<SymbolId> functions;
  /// The rule and its call, for each call on the cycle. The call is no term for a search.
  std::vector<std::pair<RuleId, Term>> calls;
  std::optional<Loop> loop;
};

struct Termination {
  std::vector<Reason> reasons;
  std::vector<Doubt> doubts;
  /// The functions of the doubts, and all that call them. The rules of the others terminate.
  SymbolSet in_doubt;
  std::optional<Limit> limit;

  bool holds() const { return doubts.empty(); }
};

enum class Effort : std::uint8_t {
  /// Only the techniques that take milliseconds, and no search for loops.
  Brief,
  Full,
};

/// Of some rules, which must hold all that they call. When a limit is reached it gives what it has.
Termination prove_termination(Analysis& analysis, std::span<const RuleId> rules, Effort effort,
                              Conditions conditions = Conditions::Tested);

}  // namespace valley::check
