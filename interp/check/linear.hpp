// Linear inequalities over the integers, refuted by Fourier-Motzkin elimination.
//
// Each derived inequality is divided by the greatest common divisor of its coefficients and rounded, which is where
// integers differ from rationals. One that overflows is dropped, and so are those beyond a fixed number. That can only
// lose a refutation.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace valley::check {

/// A form that cannot fall below minus this counts as bounded.
inline constexpr std::int64_t kFarBelow = std::int64_t{1} << 50U;

struct Linear {
  /// By the number of the unknown. Those beyond the end are 0.
  std::vector<std::int64_t> coefficients;
  std::int64_t constant = 0;

  static Linear unknown(std::size_t number);
  bool is_constant() const;
  auto operator<=>(const Linear&) const = default;
};

/// `a * x + b * y`, unless that overflows.
std::optional<Linear> combine(std::int64_t a, const Linear& x, std::int64_t b, const Linear& y);

/// True only if no integers make all of them at least 0.
bool is_contradictory(std::vector<Linear> inequalities);

}  // namespace valley::check
