// Ordered and conditional rewriting of flat terms: the prover's inner loop.
//
// A term is normalised while it is copied onto a stack of cells, arguments first. When a rule matches what has just
// been built, its right side is built above that in the same way, and then moved down over it. The images of
// variables are normal already, so they are only copied. Nothing is allocated.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interp/complete/clause.hpp"
#include "interp/complete/discrimination_tree.hpp"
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
  /// The instance applied, from left to right.
  Clause instance;
};

class Rewriter {
 public:
  /// `sorts` has one for each letter.
  Rewriter(order::Order& order, std::vector<Sort> sorts, order::Meter& meter);

  /// The clause must be decreasing. Unless it is oriented, it serves in both directions.
  void add(FactId fact, const Clause& clause, bool is_oriented);
  void remove(FactId fact);
  bool has_only_plain_rules() const { return others_.is_empty(); }

  /// Appends the normal form to `out`. Throws TooDeep when terms grow too large.
  void normalise(Flat term, const Scope& scope, Cells& out);
  /// The step that `normalise` takes at the root once the arguments are normal.
  std::optional<Contraction> contract(Flat term, const Scope& scope);
  /// Whether a plain rule applies below the root.
  bool has_inner_redex(Flat term);

 private:
  /// One way to read a clause. A variable that only the right side has stands for kLeast.
  struct Direction {
    enum class Kind : std::uint8_t {
      Oriented,
      /// It only puts kLeast for variables, so each instance that changes anything is decreasing.
      Weak,
      /// Each instance must be compared.
      Ordered,
    };

    Clause clause;
    FactId fact = 0;
    std::uint32_t variables = 0;
    Kind kind = Kind::Ordered;
  };

  void add_direction(FactId fact, Clause clause);
  DiscriminationTree& tree_of(const Direction& direction);

  void begin(const Scope& scope);
  void push(Flat term);
  void push_instance(Flat pattern, const Flat* images);
  void push_normal(Flat pattern, const Flat* images);
  void reduce_root(Cell* start);
  Flat assumed_reduct(Flat term) const;
  const Direction* find(Flat term);
  bool permits(const Direction& direction, Flat term);
  bool conditions_hold(const Direction& direction);

  order::Order& order_;
  std::vector<Sort> sorts_;
  order::Meter& meter_;

  std::vector<Direction> directions_;
  std::unordered_multimap<FactId, std::uint32_t> directions_of_;
  DiscriminationTree plain_;
  DiscriminationTree others_;

  const Scope* scope_ = nullptr;
  /// Two stacks that never move, since they point into each other. A page is touched only once it is needed.
  std::unique_ptr<Cell[]> cells_;
  std::unique_ptr<Flat[]> images_;
  Cell* top_ = nullptr;
  Flat* frame_ = nullptr;
};

}  // namespace valley::prover
