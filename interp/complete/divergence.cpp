#include "interp/complete/divergence.hpp"

#include <algorithm>
#include <cstdint>

#include "lang/program/show.hpp"

namespace valley::prover {
namespace {

constexpr std::size_t kShortestSeries = 4;
constexpr std::size_t kMostRules = 300;
constexpr std::size_t kMostStarts = 40;
constexpr std::uint32_t kLargestSide = 200;
constexpr std::size_t kShown = 3;

/// The symbols of a rule's left side in prefix order, with all variables alike.
struct Shape {
  const Rule* rule;
  std::vector<std::uint32_t> symbols;
};

void spell(Term term, std::vector<std::uint32_t>& symbols) {
  symbols.push_back(term.is_application() ? index_of(term.symbol()) + 1 : 0);
  for (const Term argument : term.arguments()) spell(argument, symbols);
}

bool is_embedded(const Shape& smaller, const Shape& larger) {
  auto wanted = smaller.symbols.begin();
  for (const std::uint32_t symbol : larger.symbols) {
    if (wanted != smaller.symbols.end() && *wanted == symbol) ++wanted;
  }
  return wanted == smaller.symbols.end() && smaller.symbols[0] == larger.symbols[0];
}

/// `shapes` are sorted by size, and start with the series' first.
std::vector<const Shape*> series_from(std::span<const Shape> shapes, std::size_t growth) {
  std::vector<const Shape*> series{shapes.data()};
  for (const Shape& shape : shapes) {
    if (shape.symbols.size() == series.back()->symbols.size() + growth && is_embedded(*series.back(), shape))
      series.push_back(&shape);
  }
  return series;
}

}  // namespace

std::vector<std::string> describe_divergence(const Program& program, std::span<const Rule> rules) {
  constexpr std::size_t kMostGrowth = 12;
  std::vector<Shape> shapes;
  for (const Rule& rule : rules.first(std::min(rules.size(), kMostRules))) {
    if (rule.left.size() <= kLargestSide) spell(rule.left, shapes.emplace_back(Shape{&rule, {}}).symbols);
  }
  std::ranges::stable_sort(shapes, {}, [](const Shape& shape) { return shape.symbols.size(); });
  std::vector<const Shape*> longest;
  for (std::size_t start = 0; start < std::min(shapes.size(), kMostStarts); ++start) {
    for (std::size_t growth = 1; growth <= kMostGrowth; ++growth) {
      std::vector<const Shape*> series = series_from(std::span(shapes).subspan(start), growth);
      if (series.size() > longest.size()) longest = std::move(series);
    }
  }
  if (longest.size() < kShortestSeries) return {};
  std::vector<std::string> lines{"the rules seem to grow without end, as in"};
  for (const Shape* shape : std::span(longest).first(kShown)) lines.push_back("  " + show_rule(program, *shape->rule));
  lines.emplace_back("try an `order` that turns the first of these round, or a new symbol for the part that repeats");
  lines.emplace_back("`prove` needs no finite system, and may succeed all the same");
  return lines;
}

}  // namespace valley::prover
