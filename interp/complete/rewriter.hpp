// Ordered and conditional rewriting of flat terms, innermost first: the prover's inner loop.
//
// There are two rewriters. The syntactic one works on the cells themselves. The one modulo AC serves only where some
// letter has a theory.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interp/complete/clause.hpp"
#include "interp/complete/fingerprint_index.hpp"
#include "interp/order/order.hpp"

namespace valley::prover {

/// What rewriting may use besides the clauses, or may not.
struct Scope {
  order::Ranking ranking;
  /// Equations that hold here, greater side first. Their variables are not instantiated.
  std::span<const Sides> assumptions;
  /// Leaves out what needs a comparison or has conditions.
  bool plain_rules_only = false;
  /// Leaves out the steps that only put kLeast for a variable.
  bool strict_steps_only = false;
  std::optional<FactId> without;
};

/// One step at the root of a term.
struct Contraction {
  /// Nothing for an assumption.
  std::optional<FactId> fact;
  /// The instance applied, from left to right. Modulo AC, its sides hold the rest of the nest too.
  Clause instance;
};

class Rewriter {
 public:
  Rewriter(const Rewriter&) = delete;
  virtual ~Rewriter() = default;

  /// The clause must be decreasing. Unless it is oriented, it serves in both directions.
  void add(FactId fact, const Clause& clause, bool is_oriented);
  void remove(FactId fact);
  bool has_only_plain_rules() const { return other_directions_ == 0; }

  /// Appends the normal form to `out`. Those that are equal modulo AC have equal cells. Throws TooDeep when terms grow
  /// too large.
  virtual void normalise(Flat term, const Scope& scope, Cells& out) = 0;
  /// The step that `normalise` takes at the root once the operands are normal.
  virtual std::optional<Contraction> contract(Flat term, const Scope& scope) = 0;
  /// Whether a plain rule applies within an operand.
  virtual bool has_inner_redex(Flat term) = 0;

 protected:
  /// One way to read a clause. A variable that only the right side has stands for kLeast.
  struct Direction {
    enum class Kind : std::uint8_t {
      Oriented,
      /// It only puts kLeast for variables, so each instance that changes anything is decreasing.
      Weak,
      /// Each instance must be compared.
      Ordered,
    };

    /// Without cells once it is removed.
    Clause clause;
    FactId fact = 0;
    std::uint32_t variables = 0;
    Kind kind = Kind::Ordered;

    bool is_plain() const { return kind == Kind::Oriented && clause.conditions == 0; }
  };

  Rewriter(order::Order& order, std::vector<Sort> sorts, order::Meter& meter)
      : order_(order), meter_(meter), sorts_(std::move(sorts)) {}

  /// Tell of the direction with that number.
  virtual void insert(std::uint32_t number) = 0;
  virtual void erase(std::uint32_t number) = 0;

  /// Whether the scope and the sorts let it apply to a term with that head.
  bool is_allowed(const Direction& direction, Letter head, const Scope& scope) const {
    return direction.fact != scope.without && (direction.kind != Direction::Kind::Weak || !scope.strict_steps_only) &&
           (!direction.clause.left().is_variable() || may_agree(direction.clause.sort, sorts_[head]));
  }

  order::Order& order() const { return order_; }
  order::Meter& meter() const { return meter_; }
  const std::vector<Direction>& directions() const { return directions_; }

 private:
  void add_direction(FactId fact, Clause clause);

  order::Order& order_;
  order::Meter& meter_;
  std::vector<Sort> sorts_;
  std::vector<Direction> directions_;
  std::unordered_multimap<FactId, std::uint32_t> directions_of_;
  std::size_t other_directions_ = 0;
};

/// `sorts` has one for each letter.
std::unique_ptr<Rewriter> make_rewriter(order::Order& order, std::vector<Sort> sorts, const order::Theories& theories,
                                        order::Meter& meter);
std::unique_ptr<Rewriter> make_syntactic_rewriter(order::Order& order, std::vector<Sort> sorts, order::Meter& meter);
std::unique_ptr<Rewriter> make_ac_rewriter(order::Order& order, std::vector<Sort> sorts, order::Theories theories,
                                           order::Meter& meter);

}  // namespace valley::prover
