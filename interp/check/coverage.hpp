// The calls on data values to which no rule applies.
//
// A call on variables is split by constructors until each rule either matches or clashes. Literals and repeated
// variables count as conditions, and a case with only conditional rules is covered if they cannot all fail. A data
// value is a term of constructors in normal form, so a case is covered too if a constructor's own rule applies in it.
#pragma once

#include <vector>

#include "interp/check/engine.hpp"
#include "interp/check/stepper.hpp"

namespace valley::check {

struct Gap {
  /// A left side that the rules are not shown to cover.
  Term pattern;
  /// An instance that was found to be stuck, or no term.
  Term example;
  /// Whether some rule covers a part of it, by a condition or a literal.
  bool is_partly_covered = false;
};

struct Coverage {
  SymbolId function{};
  std::vector<Gap> gaps;
  /// Whether it stopped before all cases were seen.
  bool is_cut_short = false;
  /// The symbols in the conditions that were taken to evaluate to data values.
  SymbolSet tested;
};

/// Conditions with one of the `unreliable` symbols may be stuck, or loop.
Coverage coverage_of(System& system, Stepper& stepper, Engine& engine, SymbolId function, const SymbolSet& unreliable);

/// What is known to fail when an `otherwise` rule applies to a call on data values: for each ordinary rule, its
/// patterns and then its conditions. Their variables are numbered from `unused`, which is moved on.
std::vector<std::vector<Condition>> failures_before(System& system, const Rule& rule, Term call, std::uint32_t& unused);

}  // namespace valley::check
