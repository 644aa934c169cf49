// Fair search as iterative deepening (Korf 1985): passes of depth-first search, each under a bound on the choices
// and on the steps along one path. Memory then follows the depth of the tree, not its width.
//
// Careful passes raise the bounds by the growth seen so far, so that each costs a few times the last. Between them
// come dives, under far wider bounds, which are given up at the first cut. A dive is what finishes a finite tree at
// about the cost of plain depth-first search. Everything is counted, nothing is timed, so the order never varies.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

namespace valley {

class Fairness {
 public:
  /// One pass, with no bounds.
  Fairness() = default;
  static Fairness deepening();
  /// Starts with a dive, so that in a small tree the first value found is the leftmost.
  static Fairness leftmost_first();

  /// A new tree starts, since nothing above it is left to explore.
  void begin(std::uint64_t steps);
  /// Another pass over the same tree starts, since the last one was cut.
  void deepen(std::uint64_t steps);

  /// Whether a path with `depth` choices may make another. If not, that is a cut.
  bool admits_choice(std::uint64_t depth) {
    ++pass_.choices;
    pass_.deepest = std::max(pass_.deepest, depth + 1);
    if (depth < bounds_.depth && pass_.choices <= bounds_.choices) return true;
    ++pass_.depth_cuts;
    ++cuts_;
    return false;
  }
  /// Whether a path of that many steps may go on. If not, that is a cut.
  bool admits_steps(std::uint64_t length);
  /// A path has ended.
  void note_path(std::uint64_t length) {
    pass_.longest = std::max(pass_.longest, length);
    extension_ = 0;
  }

  /// A dive can find answers so large that to write them down is most of its cost.
  void note_answer(std::uint64_t size) { pass_.choices += diving_ ? size : 0; }

  bool was_cut() const { return pass_.depth_cuts + pass_.step_cuts > 0; }
  /// Whether the rest of this pass is not worth its cost.
  bool should_abandon() const { return pass_.choices > bounds_.choices || (diving_ && was_cut()); }
  /// The number of cuts ever.
  std::uint64_t cuts() const { return cuts_; }

 private:
  static constexpr std::uint64_t kUnbounded = std::numeric_limits<std::uint64_t>::max();

  struct Bounds {
    std::uint64_t depth = kUnbounded;
    std::uint64_t steps = kUnbounded;
    /// Of the whole pass.
    std::uint64_t choices = kUnbounded;
  };

  struct Pass {
    std::uint64_t first_step = 0;
    std::uint64_t choices = 0;
    std::uint64_t deepest = 0;
    std::uint64_t longest = 0;
    std::uint64_t depth_cuts = 0;
    std::uint64_t step_cuts = 0;
  };

  void widen(bool thin);
  Bounds careful_bounds() const;
  Bounds diving_bounds() const;

  Bounds bounds_;
  Pass pass_;
  bool diving_ = false;
  std::uint64_t cuts_ = 0;

  /// Of the last careful pass that was not abandoned: its bound on depth, and its choices.
  std::uint64_t covered_depth_ = 0;
  std::uint64_t covered_choices_ = 1;
  /// How much deeper the next one goes, and its bound on steps.
  std::uint64_t stride_ = 1;
  std::uint64_t step_bound_ = 0;
  /// Totals of the careful passes.
  std::uint64_t careful_choices_ = 0;
  std::uint64_t careful_steps_ = 0;
  std::uint64_t last_dive_choices_ = 0;

  /// The steps of all paths that were cut for their length, and the count at which a path may run longer.
  std::uint64_t lost_steps_ = 0;
  std::uint64_t next_extension_ = 0;
  /// How long the current path may run, if that is more than the bound.
  std::uint64_t extension_ = 0;
};

}  // namespace valley
