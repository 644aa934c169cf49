#pragma once

#include <cstdint>

namespace valley {

/// What becomes of a call that no rule rewrites. A function is compiled once for each mode that it is called in,
/// and a thunk runs in the mode of the code that needs it.
enum class Mode : std::uint8_t {
  /// It is a value. Nothing is narrowed, the first rule that applies is taken, and `?` takes its left side.
  Evaluate,
  /// It is a value, within a search: an `otherwise` rule may be waiting for it. So narrowing covers every
  /// constructor, also those that no rule matches.
  Observe,
  /// It ends this branch of the search.
  Prune,
};

inline constexpr std::size_t kModes = 3;

}  // namespace valley
