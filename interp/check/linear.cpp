#include "interp/check/linear.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace valley::check {
namespace {

constexpr std::size_t kMostInequalities = 400;

std::int64_t coefficient_of(const Linear& form, std::size_t unknown) {
  return unknown < form.coefficients.size() ? form.coefficients[unknown] : 0;
}

bool multiply_add(std::int64_t a, std::int64_t x, std::int64_t b, std::int64_t y, std::int64_t& sum) {
  return !__builtin_mul_overflow(a, x, &x) && !__builtin_mul_overflow(b, y, &y) &&
         !__builtin_add_overflow(x, y, &sum) && sum != INT64_MIN;
}

void tighten(Linear& form) {
  while (!form.coefficients.empty() && form.coefficients.back() == 0) form.coefficients.pop_back();
  std::int64_t divisor = 0;
  for (const std::int64_t coefficient : form.coefficients) divisor = std::gcd(divisor, coefficient);
  if (divisor <= 1) return;
  for (std::int64_t& coefficient : form.coefficients) coefficient /= divisor;
  form.constant = form.constant / divisor - (form.constant % divisor < 0 ? 1 : 0);
}

/// The unknown whose elimination makes the fewest inequalities.
std::size_t cheapest_unknown(const std::vector<Linear>& inequalities) {
  std::vector<std::pair<std::size_t, std::size_t>> signs;
  for (const Linear& form : inequalities) {
    signs.resize(std::max(signs.size(), form.coefficients.size()));
    for (std::size_t i = 0; i < form.coefficients.size(); ++i) {
      if (form.coefficients[i] != 0) ++(form.coefficients[i] > 0 ? signs[i].first : signs[i].second);
    }
  }
  const auto cost = [](const auto& both) {
    return both.first + both.second == 0 ? SIZE_MAX : both.first * both.second;
  };
  return std::ranges::min_element(signs, {}, cost) - signs.begin();
}

std::vector<Linear> eliminate(const std::vector<Linear>& inequalities, std::size_t unknown) {
  std::vector<Linear> rest;
  for (const Linear& lower : inequalities) {
    const std::int64_t a = coefficient_of(lower, unknown);
    if (a == 0) rest.push_back(lower);
    if (a <= 0) continue;
    for (const Linear& upper : inequalities) {
      const std::int64_t b = coefficient_of(upper, unknown);
      if (b >= 0 || rest.size() >= kMostInequalities) continue;
      if (auto sum = combine(-b, lower, a, upper)) rest.push_back(std::move(*sum));
    }
  }
  return rest;
}

}  // namespace

Linear Linear::unknown(std::size_t number) {
  Linear form{std::vector<std::int64_t>(number + 1)};
  form.coefficients.back() = 1;
  return form;
}

bool Linear::is_constant() const {
  return std::ranges::all_of(coefficients, [](std::int64_t coefficient) { return coefficient == 0; });
}

std::optional<Linear> combine(std::int64_t a, const Linear& x, std::int64_t b, const Linear& y) {
  Linear sum{std::vector<std::int64_t>(std::max(x.coefficients.size(), y.coefficients.size()))};
  for (std::size_t i = 0; i < sum.coefficients.size(); ++i) {
    if (!multiply_add(a, coefficient_of(x, i), b, coefficient_of(y, i), sum.coefficients[i])) return std::nullopt;
  }
  if (!multiply_add(a, x.constant, b, y.constant, sum.constant)) return std::nullopt;
  return sum;
}

bool is_contradictory(std::vector<Linear> inequalities) {
  for (;;) {
    for (Linear& form : inequalities) {
      tighten(form);
      if (form.is_constant() && form.constant < 0) return true;
    }
    std::erase_if(inequalities, [](const Linear& form) { return form.is_constant(); });
    if (inequalities.empty()) return false;
    // Of those with the same coefficients, the first says the most.
    std::ranges::sort(inequalities);
    const auto is_alike = [](const Linear& a, const Linear& b) { return a.coefficients == b.coefficients; };
    inequalities.erase(std::unique(inequalities.begin(), inequalities.end(), is_alike), inequalities.end());
    inequalities = eliminate(inequalities, cheapest_unknown(inequalities));
  }
}

}  // namespace valley::check
