// Lazy evaluation on values with holes, which knows the reasons for each result.
//
// A hole is filled with one constructor when a rule first looks at it, and each such decision has a level: its place on
// the stack of decisions. A cell remembers its value together with the levels that this rests on. So a result tells
// which decisions are to blame for it, and when some are taken back, all that does not rest on them stays computed.
//
// The reasons are kept few. Only the rule that applies counts, and not those tried before it. Where `a && b` is false
// because of `b`, it would be false whatever `a` is, so the reasons for `a` are dropped. No verdict rests on any of
// this.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "interp/induct/meter.hpp"
#include "interp/induct/theory.hpp"

namespace valley::induct {

/// A set of the levels of decisions.
class Levels {
 public:
  static constexpr std::size_t kMost = 384;

  void insert(std::size_t level) { words_[level / 64] |= std::uint64_t{1} << level % 64; }
  void erase(std::size_t level) { words_[level / 64] &= ~(std::uint64_t{1} << level % 64); }
  void operator|=(const Levels& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] |= other.words_[i];
  }
  std::optional<std::size_t> highest() const;

 private:
  std::array<std::uint64_t, kMost / 64> words_{};
};

/// An evaluation has taken more cells, decisions or work than there is room for.
struct OutOfRoom : std::exception {};

class LazyTerms {
 public:
  using CellId = std::uint32_t;
  static constexpr CellId kNoCell = UINT32_MAX;
  /// The first cells are the holes.
  static constexpr CellId kMostHoles = 1024;

  /// `decide` must fill the hole, or throw. Evaluation stops once the meter has passed `deadline`.
  LazyTerms(Theory& theory, Meter& meter, std::uint64_t deadline, std::function<void(CellId hole)> decide);

  /// `variables` has a cell for each place. All that evaluate or build throw OutOfRoom, TooDeep and LimitReached.
  CellId build(Term term, std::span<const CellId> variables);
  /// The order of two values, or nothing where a call is stuck. For `equality`, a difference needs no reasons for what
  /// comes before it.
  std::optional<std::strong_ordering> compare(CellId left, CellId right, bool equality, Levels& reasons);

  /// The fields are the holes from `first_field` on.
  void fill(CellId hole, std::size_t level, SymbolId builder, CellId first_field);
  void fill(CellId hole, std::size_t level, std::int64_t literal);
  /// Forgets all that rests on that level or a higher one.
  void take_back(std::size_t level);

  /// Whether it has many more cells than it had when this was first asked after `clear`.
  bool is_crowded();
  /// Drops all cells but the holes, which are then all open.
  void clear();

 private:
  static constexpr CellId kNotKnown = kNoCell - 1;

  enum class Kind : std::uint8_t { Hole, Call, Built, Literal };

  /// Another cell that it equals, or none if it is stuck, and why.
  struct Link {
    CellId to = kNotKnown;
    Levels reasons;
  };

  struct Cell {
    Kind kind = Kind::Hole;
    SymbolId symbol{};
    std::uint32_t first_argument = 0;
    std::int64_t literal = 0;
    /// The result of one step or decision, and that of all.
    Link reduct;
    Link value;
    /// The constant that the call would give if the test that chose its rule went the other way.
    Term alternative;
  };

  void tick();
  CellId add(Kind kind, SymbolId symbol = {});
  CellId add_literal(std::int64_t literal);
  CellId add(SymbolId symbol, std::span<const CellId> arguments);
  CellId argument(CellId cell, std::size_t i) const { return arguments_[cells_[cell].first_argument + i]; }
  void set(CellId cell, Link Cell::*which, const Link& link);
  /// A cell that is built or a literal. None if it is stuck.
  CellId force(CellId cell, Levels& reasons);
  Link step(CellId call);
  CellId by_rules(CellId call, Levels& reasons);
  CellId by_builtin(CellId call, Levels& reasons);
  CellId by_arithmetic(CellId call, Levels& reasons);
  bool match(Term pattern, CellId subject, std::span<CellId> variables, Levels& reasons);

  Theory& theory_;
  Meter& meter_;
  std::size_t most_cells_;
  std::optional<std::size_t> crowded_at_;
  std::uint64_t deadline_;
  std::function<void(CellId)> decide_;
  std::vector<Cell> cells_;
  std::vector<CellId> arguments_;
  /// For each level, the links whose highest reason it is.
  std::vector<std::vector<std::pair<CellId, Link Cell::*>>> trails_;
  /// By the law: see `Cell::alternative`.
  std::vector<Term> alternatives_;
};

}  // namespace valley::induct
