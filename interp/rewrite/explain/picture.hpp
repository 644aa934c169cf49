// Pictures of what a statement could do: all derivations of a term, and all branches of a search.
//
// Either may be infinite, so a picture has a bound on its nodes, and marks those whose successors it leaves out. It is
// made apart from the statement's own run, and so looks the same whatever the engine, the search order or `limit`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "lang/program/budget.hpp"
#include "lang/program/program.hpp"

namespace valley::explain {

/// Longer terms are cut short.
inline constexpr std::size_t kLongestLabel = 120;

struct Picture {
  enum class Fate : std::uint8_t {
    /// All its successors are there.
    Inner,
    /// A normal form, or an answer.
    Result,
    /// A branch that gives no answer, or no new one.
    DeadEnd,
    /// It may have successors that are left out.
    Cut,
  };

  struct Node {
    /// One line, or one for each goal.
    std::string text;
    Fate fate = Fate::Cut;
  };

  struct Edge {
    std::size_t from = 0;
    std::size_t to = 0;
    std::string text;
    /// It lies on the outermost derivation.
    bool is_main = false;
  };

  /// The first is the statement's term or goal.
  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

// At a limit of the budget, both give what they have so far. They need a deep stack.

Picture derivation_graph(const Program& program, const Statement& eval, std::size_t most_nodes, Budget& budget);
Picture narrowing_tree(const Program& program, const Statement& solve, std::size_t most_nodes, Budget& budget);

}  // namespace valley::explain
