// Backjumping finds a counterexample just where there is one within its bounds, and soon.
#include "interp/induct/backjumping.hpp"

#include <gtest/gtest.h>

#include <random>

#include "interp/induct/interpreter.hpp"
#include "tests/interp/induct/bench.hpp"

namespace valley::induct {
namespace {

using Edges = std::vector<std::pair<int, int>>;

const std::string kColouring = R"(
at(x : xs, n) -> if n == 0 then x else at(xs, n - 1)
len([]) -> 0
len(_ : xs) -> 1 + len(xs)
proper([], cs) -> true
proper((u, v) : es, cs) -> at(cs, u) != at(cs, v) && proper(es, cs)
)";

/// Whether it finds that the graph has a colouring with three colours. The interpreter must agree with what it finds.
bool finds_colouring(const Edges& edges, int vertices, std::uint64_t work) {
  std::vector<std::string> pairs;
  for (const auto& [u, v] : edges) pairs.push_back(fmt::format("({}, {})", u, v));
  const auto program = loaded(
      fmt::format("{}prove not(proper([{}], cs)) if len(cs) == {}", kColouring, fmt::join(pairs, ", "), vertices));
  Budget budget;
  const auto problem = specialise(*program, program->statements[0], {}, budget);
  Meter meter(budget, problem->theory.terms);
  const Backjumped outcome = backjump(problem->claim, {vertices, 2}, problem->theory, meter, work);
  EXPECT_TRUE(outcome.has_ended);
  if (!outcome.values) return false;
  Interpreter interpreter(problem->theory, meter, 100'000);
  EXPECT_EQ(interpreter.evaluate(problem->claim.left, *outcome.values), problem->theory.no);
  return true;
}

bool has_colouring(const Edges& edges, std::vector<int> colours, int vertices) {
  if (std::ssize(colours) == vertices)
    return std::ranges::all_of(edges, [&](auto edge) { return colours[edge.first] != colours[edge.second]; });
  for (colours.push_back(0); colours.back() < 3; ++colours.back()) {
    if (has_colouring(edges, colours, vertices)) return true;
  }
  return false;
}

TEST(Backjumping, AgreesWithBruteForce) {
  constexpr int kVertices = 7;
  std::mt19937 random(3);
  int colourable = 0;
  for (int graph = 0; graph < 30; ++graph) {
    Edges edges;
    while (edges.size() < 17) {
      const auto u = static_cast<int>(random() % kVertices);
      edges.emplace_back(u, (u + 1 + random() % (kVertices - 1)) % kVertices);
    }
    const bool expected = has_colouring(edges, {}, kVertices);
    colourable += expected ? 1 : 0;
    EXPECT_EQ(finds_colouring(edges, kVertices, 10'000'000), expected) << graph;
  }
  EXPECT_GE(colourable, 5);
  EXPECT_LE(colourable, 25);
}

TEST(Backjumping, PassesOverWhatIsNotToBlame) {
  // A path, whose 3 * 2^39 colourings have no bearing on the four vertices after it, which are all joined.
  Edges edges;
  for (int u = 0; u < 39; ++u) edges.emplace_back(u, u + 1);
  for (int u = 40; u < 44; ++u) {
    for (int v = 40; v < u; ++v) edges.emplace_back(u, v);
  }
  EXPECT_FALSE(finds_colouring(edges, 44, 2'000'000));
}

}  // namespace
}  // namespace valley::induct
