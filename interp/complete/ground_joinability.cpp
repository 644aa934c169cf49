#include "interp/complete/ground_joinability.hpp"

#include <algorithm>
#include <vector>

namespace valley::prover {
namespace {

constexpr int kMostSplits = 6000;
constexpr std::size_t kMostRanked = 16;

class CaseSplit {
 public:
  explicit CaseSplit(Rewriter& rewriter) : rewriter_(rewriter) {}

  /// `ascending` lists the variables that are ranked so far.
  bool joins(const Cells& pair, const std::vector<std::uint32_t>& ascending) {
    if (++cases_ > kMostSplits || ascending.size() > kMostRanked) return false;
    const Cells normal = ascending.size() < 2 && cases_ <= 2 ? pair : normalise(pair, ascending);
    if (Flat(normal) == Flat(normal).next()) return true;
    const auto unranked = std::ranges::find_if(
        normal, [&](Cell cell) { return cell.is_variable() && std::ranges::count(ascending, cell.variable()) == 0; });
    return unranked != normal.end() && joins_wherever(unranked->variable(), normal, ascending);
  }

 private:
  bool joins_wherever(std::uint32_t variable, const Cells& pair, const std::vector<std::uint32_t>& ascending) {
    for (std::ptrdiff_t place = 0; place <= std::ssize(ascending); ++place) {
      std::vector<std::uint32_t> longer = ascending;
      longer.insert(longer.begin() + place, variable);
      if (!joins(pair, longer)) return false;
    }
    return std::ranges::all_of(ascending, [&](std::uint32_t equal) {
      Cells merged = pair;
      std::ranges::replace(merged, order::variable_cell(variable), order::variable_cell(equal));
      return joins(merged, ascending);
    });
  }

  Cells normalise(const Cells& pair, const std::vector<std::uint32_t>& ascending) {
    ranks_.assign(std::ranges::max(ascending) + 1, 0);
    std::uint8_t rank = 0;
    for (const std::uint32_t variable : ascending) ranks_[variable] = ++rank;
    Cells normal;
    normal.reserve(pair.size());
    for (const Flat side : Row(pair)) rewriter_.normalise(side, {.ranking = order::Ranking(ranks_)}, normal);
    return normal;
  }

  Rewriter& rewriter_;
  std::vector<std::uint8_t> ranks_;
  int cases_ = 0;
};

}  // namespace

bool is_ground_joinable(Sides sides, Rewriter& rewriter) {
  if (rewriter.has_only_plain_rules()) return sides.left == sides.right;
  Cells pair = copy_of(sides.left);
  append(pair, sides.right);
  return CaseSplit(rewriter).joins(pair, {});
}

}  // namespace valley::prover
