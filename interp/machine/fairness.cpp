#include "interp/machine/fairness.hpp"

#include <cmath>

namespace valley {
namespace {

/// Up to here each pass goes one choice deeper, so that small answers come first.
constexpr std::uint64_t kGentleSteps = 30000;
/// How much more a pass is meant to cost than the last: in a wide tree, and along one long path.
constexpr std::uint64_t kWideGrowth = 4;
constexpr std::uint64_t kThinGrowth = 8;
/// A careful pass that costs this much more than the last has overshot.
constexpr std::uint64_t kOvershoot = 32;
/// A dive may cost this much more than all careful passes together.
constexpr std::uint64_t kDiveShare = 128;
constexpr std::uint64_t kLargestBound = std::uint64_t{1} << 56U;

std::uint64_t times(std::uint64_t factor, std::uint64_t bound) { return factor * std::min(bound, kLargestBound); }

}  // namespace

Fairness Fairness::deepening() {
  Fairness fairness;
  fairness.step_bound_ = kGentleSteps;
  fairness.bounds_ = fairness.careful_bounds();
  return fairness;
}

Fairness Fairness::leftmost_first() {
  constexpr Bounds kFirstDive{.depth = 10000, .steps = 10000000, .choices = 1000000};
  Fairness fairness = deepening();
  fairness.diving_ = true;
  fairness.bounds_ = kFirstDive;
  return fairness;
}

Fairness::Bounds Fairness::careful_bounds() const {
  const std::uint64_t allowance = times(kOvershoot, std::max(covered_choices_, stride_) + kOvershoot);
  return {covered_depth_ + stride_, step_bound_, stride_ == 1 ? kUnbounded : allowance};
}

/// In a bushy tree the careful passes stay shallow, so a dive also goes as deep as a share of their work pays for.
Fairness::Bounds Fairness::diving_bounds() const {
  constexpr std::uint64_t kDeepestDive = 200000;
  const std::uint64_t depth = std::min(careful_choices_ / kWideGrowth, kDeepestDive);
  return {std::max(depth, times(2 * kThinGrowth, pass_.deepest + 4)),
          std::max(step_bound_, std::min(careful_steps_ / 2, 100 * kDeepestDive)), times(kDiveShare, careful_choices_)};
}

void Fairness::begin(std::uint64_t steps) {
  // The bounds that served the last tree are a good guess, but none of that depth is known to be cheap here.
  stride_ += covered_depth_;
  covered_depth_ = 0;
  pass_ = {.first_step = steps};
}

bool Fairness::admits_steps(std::uint64_t length) {
  if (length <= bounds_.steps) return true;
  // Many branches may be cut in the midst of one long computation that they share. So each time that the steps
  // lost to cuts have tripled, one path may take a good part of as many.
  if (extension_ == 0 && lost_steps_ >= next_extension_ && lost_steps_ / 2 > bounds_.steps) {
    extension_ = lost_steps_ / 2;
    next_extension_ = times(3, lost_steps_);
  }
  if (length <= extension_) return true;
  lost_steps_ += std::min(length, times(2, std::max(bounds_.steps, extension_)));
  ++pass_.step_cuts;
  ++cuts_;
  return false;
}

void Fairness::deepen(std::uint64_t steps) {
  bool dives = false;
  if (diving_) {
    last_dive_choices_ = pass_.choices;
  } else if (should_abandon()) {
    stride_ = std::max<std::uint64_t>(stride_ / kWideGrowth, 1);
  } else {
    careful_choices_ += pass_.choices;
    careful_steps_ += steps - pass_.first_step;
    const bool thin = pass_.choices <= kWideGrowth * pass_.deepest;
    widen(thin);
    dives = !thin && careful_steps_ > kGentleSteps && kDiveShare * careful_choices_ >= kThinGrowth * last_dive_choices_;
  }
  diving_ = dives;
  bounds_ = dives ? diving_bounds() : careful_bounds();
  // The first choice is not made again.
  pass_ = {.first_step = steps, .choices = 1, .deepest = 1};
}

void Fairness::widen(bool thin) {
  if (pass_.step_cuts == 0) {
    step_bound_ = std::max(step_bound_, times(2 * kThinGrowth, pass_.longest));
  } else {
    step_bound_ = times(pass_.depth_cuts == 0 ? kThinGrowth : 2, step_bound_);
  }

  const std::uint64_t depth = std::min(covered_depth_ + stride_, pass_.deepest);
  const std::uint64_t gained = depth > covered_depth_ ? depth - covered_depth_ : 1;
  if (careful_steps_ <= kGentleSteps) {
    stride_ = 1;
  } else if (thin) {
    stride_ = times(kThinGrowth - 1, depth);
  } else {
    const double growth = static_cast<double>(pass_.choices) / static_cast<double>(covered_choices_);
    const double levels = static_cast<double>(gained) * std::log(kWideGrowth) / std::log(std::max(growth, 1.01));
    stride_ = std::clamp<std::uint64_t>(static_cast<std::uint64_t>(levels), 1, times(kWideGrowth - 1, depth));
  }
  covered_depth_ = depth;
  covered_choices_ = std::max<std::uint64_t>(pass_.choices, 1);
}

}  // namespace valley
