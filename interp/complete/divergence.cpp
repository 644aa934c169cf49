#include "interp/complete/divergence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <utility>

#include "lang/program/show.hpp"
#include "lang/syntax/report.hpp"

namespace valley::prover {
namespace {

constexpr std::size_t kShortestSeries = 5;
constexpr std::size_t kMostRules = 400;
constexpr std::size_t kMostStarts = 60;
constexpr std::uint32_t kLargestSide = 200;
constexpr std::size_t kMostGrowth = 12;
constexpr std::size_t kShown = 3;

/// How often each symbol is each argument of each other. When a context is pumped, these counts rise in even steps.
using Edges = std::map<std::array<std::uint32_t, 3>, int>;

struct Shape {
  const Rule* rule;
  std::uint32_t size;
  Edges edges;
};

/// All variables are alike.
std::uint32_t label_of(Term term) { return term.is_application() ? index_of(term.symbol()) + 1 : 0; }

void count_edges(Term term, Edges& edges) {
  for (std::uint32_t i = 0; i < term.arity(); ++i) {
    ++edges[{label_of(term), i, label_of(term[i])}];
    count_edges(term[i], edges);
  }
}

Shape shape_of(const Rule& rule) {
  Shape shape{&rule, rule.left.size(), {{{0, 0, label_of(rule.left)}, 1}}};
  count_edges(rule.left, shape.edges);
  return shape;
}

/// What the larger has more. Nothing if it has fewer of anything.
Edges growth_of(const Shape& smaller, const Shape& larger) {
  Edges growth = larger.edges;
  for (const auto& [edge, count] : smaller.edges) {
    if ((growth[edge] -= count) < 0) return {};
  }
  std::erase_if(growth, [](const auto& entry) { return entry.second == 0; });
  return growth;
}

/// Whether contexts inserted into the smaller give the larger, but for the names of variables.
bool is_pumped(Term smaller, Term larger) {
  std::map<std::pair<const Term*, const Term*>, bool> known;
  const std::function<bool(Term, Term)> embeds = [&](Term s, Term t) {
    if (s.size() > t.size()) return false;
    const auto [entry, is_new] = known.try_emplace({s.arguments().data(), t.arguments().data()});
    if (is_new) {
      entry->second = (label_of(s) == label_of(t) && std::ranges::equal(s.arguments(), t.arguments(), embeds)) ||
                      std::ranges::any_of(t.arguments(), [&](Term part) { return embeds(s, part); });
    }
    return entry->second;
  };
  return embeds(smaller, larger);
}

/// `later` are sorted by size, and start with the series' second.
std::vector<const Shape*> series_from(const Shape& first, std::span<const Shape> later) {
  const Edges growth = growth_of(first, later[0]);
  if (growth.empty()) return {};
  std::vector<const Shape*> series{&first};
  for (const Shape& shape : later) {
    const Shape& last = *series.back();
    if (shape.size - last.size == later[0].size - first.size && growth_of(last, shape) == growth &&
        is_pumped(last.rule->left, shape.rule->left) && is_pumped(last.rule->right, shape.rule->right))
      series.push_back(&shape);
  }
  return series;
}

std::vector<const Shape*> longest_series(std::span<const Shape> shapes) {
  std::vector<const Shape*> longest;
  for (std::size_t first = 0; first < std::min(shapes.size(), kMostStarts); ++first) {
    for (std::size_t i = first + 1; i < shapes.size() && shapes[i].size <= shapes[first].size + kMostGrowth; ++i) {
      std::vector<const Shape*> series = series_from(shapes[first], shapes.subspan(i));
      if (series.size() > longest.size()) longest = std::move(series);
    }
  }
  return longest;
}

}  // namespace

std::vector<std::string> describe_divergence(const Program& program, std::span<const Rule> rules,
                                             bool has_given_order) {
  std::vector<Shape> shapes;
  for (const Rule& rule : rules.first(std::min(rules.size(), kMostRules))) {
    if (std::max(rule.left.size(), rule.right.size()) <= kLargestSide) shapes.push_back(shape_of(rule));
  }
  std::ranges::stable_sort(shapes, {}, &Shape::size);
  const std::vector<const Shape*> series = longest_series(shapes);
  // A series that has stopped while other rules went on growing is not the cause.
  if (series.size() < kShortestSeries || 3 * series.back()->size < 2 * shapes.back().size) return {};
  std::vector<std::string> lines{"the rules seem to grow without end, as in"};
  for (const Shape* shape : std::span(series).first(kShown)) lines.push_back("  " + show_rule(program, *shape->rule));
  lines.emplace_back(has_given_order ? "try another `order`, or none, so that Valley searches for one"
                                     : "no order that was tried ends this; try a new symbol for the part that repeats");
  lines.emplace_back("`prove` needs no finite system, and may succeed all the same");
  return lines;
}

std::vector<std::string> suggest_theories(const Program& program, std::span<const Rule> equations) {
  std::vector<std::string> lines;
  for (const Rule& equation : equations) {
    const Term left = equation.left;
    const Term right = equation.right;
    if (left.arity() != 2 || !left[0].is_variable() || !left[1].is_variable()) continue;
    if (!right.is(left.symbol()) || right[0] != left[1] || right[1] != left[0]) continue;
    const bool is_valley = program.notation == Notation::Valley;
    lines.push_back(fmt::format("{} is commutative; if it is associative too, try {}",
                                quote(program.signature[left.symbol()].name),
                                is_valley ? "declaring it `with assoc, comm`" : "giving it the theory `AC`"));
  }
  return lines;
}

}  // namespace valley::prover
