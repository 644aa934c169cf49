#include "interp/complete/passive.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

namespace valley::prover {
namespace {

std::uint32_t weigh(Flat term, const Weights& weights) {
  std::array<Flat, 32> seen;
  const auto* const full = seen.end();
  Flat* last = seen.begin();
  std::uint32_t weight = 0;
  for (const Cell* at = term.begin(); at != term.end();) {
    weight += at->is_variable() ? weights.variable : weights.symbol;
    if (weights.shares_subterms && at->size > 1) {
      if (std::find(seen.begin(), last, Flat(at)) != last) {
        at += at->size;
        continue;
      }
      if (last != full) *last++ = Flat(at);
    }
    ++at;
  }
  return weight;
}

}  // namespace

std::uint32_t weigh(const Clause& clause, std::uint32_t depth, const Weights& weights) {
  const std::uint32_t left = weigh(clause.left(), weights);
  const std::uint32_t right = weigh(clause.right(), weights);
  std::uint32_t weight = weights.larger_side * std::max(left, right) + std::min(left, right) + weights.depth * depth;
  for (const Flat side : clause.premise()) weight += weights.condition * weigh(side, weights);
  return weight;
}

void Passive::push(std::uint32_t weight, Overlap entry) {
  by_weight_[weight].push_back(entry);
  ++size_;
}

void Passive::push(std::uint32_t weight, Solved solved) {
  push(weight, Overlap{{kSolved}, {next_solved_}});
  solved_cells_ += solved.clause.cells.size();
  solved_.emplace(next_solved_++, std::move(solved));
}

Passive::Solved Passive::take_solved(Overlap entry) {
  Solved solved = std::move(solved_.extract(entry.into.fact).mapped());
  solved_cells_ -= solved.clause.cells.size();
  return solved;
}

Overlap Passive::pop() {
  std::deque<Overlap>& lightest = by_weight_.begin()->second;
  const Overlap entry = lightest.front();
  lightest.pop_front();
  if (lightest.empty()) by_weight_.erase(by_weight_.begin());
  --size_;
  return entry;
}

void Passive::trim(std::size_t size) {
  while (size_ > size) {
    const auto heaviest = std::prev(by_weight_.end());
    if (heaviest->second.back().from.fact == kSolved) take_solved(heaviest->second.back());
    heaviest->second.pop_back();
    if (heaviest->second.empty()) by_weight_.erase(heaviest);
    --size_;
  }
}

std::size_t Passive::bytes() const {
  constexpr std::size_t kEmptyQueue = 700;
  constexpr std::size_t kSolvedEntry = sizeof(Solved) + 56;
  return size_ * sizeof(Overlap) + by_weight_.size() * kEmptyQueue + solved_.size() * kSolvedEntry +
         solved_cells_ * sizeof(Cell);
}

}  // namespace valley::prover
