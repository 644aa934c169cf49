// Plain rewrite systems, on which termination is proved, and the unravelling that makes one (Marchiori, 1996).
//
// A conditional rule becomes one rule for each condition and one more. A new symbol holds the term that is being
// tested, with the variables that have a value by then:
//
//   f(x) -> r if p <- t        f(x) -> U(t, x)     U(p, x) -> r
//   f(x) -> r if s = t         f(x) -> U(s, t, x)  U(y, y, x) -> r
//
// If these terminate, so does the conditional system, with all the testing of its conditions. Other things are simply
// over-estimated: an `otherwise` rule always applies, arithmetic gives some literal, and a function value from
// outside the rules gives anything at all.
#pragma once

#include <unordered_map>
#include <vector>

#include "interp/check/cap.hpp"
#include "interp/rewrite/position.hpp"

namespace valley::check {

/// A rule, or a dependency pair.
struct Arrow {
  /// Of what stands in for a built-in function or an axiom.
  static constexpr RuleId kNoSource = UINT32_MAX;

  Term left;
  Term right;
  RuleId source = kNoSource;
  /// Whether it may take steps that its source cannot, for a reason other than `otherwise`.
  bool is_estimate = false;
  /// Of a pair: the right side of its rule, and its own place in that.
  Term whole;
  Position position;
};

class Trs {
 public:
  Trs(System& system, std::vector<Arrow> rules);

  const std::vector<Arrow>& rules() const { return rules_; }
  std::span<const std::uint32_t> rules_of(SymbolId symbol) const;
  const Capper& capper() const { return capper_; }
  /// Caps what may be the result of a step. Null where that is everything.
  const Capper* backward_capper() const { return can_cap_backward_ ? &backward_ : nullptr; }

  /// Whether its rules are all exact, with no theory and no variable on a right side alone.
  bool is_plain() const { return is_plain_; }
  /// Whether rules overlap only at the root, and there trivially. Termination then follows from that of innermost
  /// rewriting (Gramlich, 1995).
  bool is_innermost() const { return is_innermost_; }
  /// Whether a rule applies below the root.
  bool has_reducible_argument(Term term) const;

 private:
  bool is_weakly_overlaying(System& system) const;

  std::vector<Arrow> rules_;
  std::unordered_map<SymbolId, std::vector<std::uint32_t>> by_head_;
  Capper capper_;
  Capper backward_;
  bool can_cap_backward_ = true;
  bool is_plain_ = true;
  bool is_innermost_ = false;
};

struct Unravelling {
  std::vector<Arrow> rules;
  /// For each new symbol, how many of its first arguments are being tested.
  std::unordered_map<SymbolId, std::uint32_t> tests;
  /// The rules whose conditions are solved for variables by a search that is not shown to end.
  std::vector<RuleId> searching;
};

/// Whether the testing of conditions must end too, or each rule is simply taken without its conditions.
enum class Conditions : std::uint8_t { Tested, Ignored };

Unravelling unravel(System& system, std::span<const RuleId> rules, Conditions conditions);

}  // namespace valley::check
