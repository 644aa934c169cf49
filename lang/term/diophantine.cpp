#include "lang/term/diophantine.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <new>
#include <utility>

namespace valley {

std::vector<Solution> diophantine_basis(std::span<const std::int64_t> coefficients,
                                        FunctionRef<bool(const Solution&, std::size_t)> may_grow) {
  constexpr std::size_t kMostNumbers = std::size_t{1} << 25U;
  std::vector<Solution> basis;
  const auto is_minimal = [&](const Solution& vector) {
    return std::ranges::none_of(
        basis, [&](const Solution& known) { return std::ranges::equal(known, vector, std::less_equal()); });
  };
  // The vectors of one size, each with the value of the left side.
  std::map<Solution, std::int64_t> level{{Solution(coefficients.size()), 0}};
  while (!level.empty()) {
    std::map<Solution, std::int64_t> next;
    for (const auto& [vector, defect] : level) {
      for (std::size_t i = 0; i < coefficients.size(); ++i) {
        if ((coefficients[i] < 0) != (defect > 0) || !may_grow(vector, i)) continue;
        Solution grown = vector;
        ++grown[i];
        if (is_minimal(grown)) next.emplace(std::move(grown), defect + coefficients[i]);
        if ((basis.size() + next.size()) * coefficients.size() > kMostNumbers) throw std::bad_alloc();
      }
    }
    for (const auto& [vector, defect] : next) {
      if (defect == 0) basis.push_back(vector);
    }
    std::erase_if(next, [](const auto& entry) { return entry.second == 0; });
    level = std::move(next);
  }
  return basis;
}

Covers::Covers(std::vector<Solution> basis, std::size_t unknowns, std::size_t exact)
    : basis_(std::move(basis)), exact_(exact), ends_(unknowns), sums_(unknowns) {
  // This puts side by side those that cover one exact unknown, so that a dead end shows early.
  std::sort(basis_.begin(), basis_.end(), std::greater());
  for (std::size_t place = 0; place < basis_.size(); ++place) {
    for (std::size_t i = 0; i < unknowns; ++i) {
      if (basis_[place][i] > 0) ends_[i] = place + 1;
    }
  }
}

bool Covers::fits(std::size_t place) const {
  for (std::size_t i = 0; i < exact_; ++i) {
    if (sums_[i] + basis_[place][i] > 1) return false;
  }
  return true;
}

bool Covers::can_do_without(std::size_t place) const {
  for (std::size_t i = 0; i < sums_.size(); ++i) {
    if (sums_[i] == 0 && ends_[i] <= place + 1) return false;
  }
  return true;
}

/// Leaves out the last vector that was taken and need not be.
bool Covers::backtrack() {
  while (!chosen_.empty()) {
    const std::size_t place = chosen_.back();
    chosen_.pop_back();
    std::ranges::transform(sums_, basis_[place], sums_.begin(), std::minus());
    place_ = place + 1;
    if (can_do_without(place)) return true;
  }
  return false;
}

bool Covers::next(FunctionRef<void()> tick) {
  if (std::exchange(started_, true) ? !backtrack() : std::ranges::count(ends_, 0) > 0) return false;
  while (place_ < basis_.size()) {
    tick();
    if (fits(place_)) {
      std::ranges::transform(sums_, basis_[place_], sums_.begin(), std::plus());
      chosen_.push_back(place_++);
    } else if (can_do_without(place_)) {
      ++place_;
    } else if (!backtrack()) {
      return false;
    }
  }
  return true;
}

}  // namespace valley
