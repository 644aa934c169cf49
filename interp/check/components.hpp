// The strongly connected components of a directed graph, by Tarjan's algorithm.
#pragma once

#include <cstdint>
#include <vector>

namespace valley::check {

/// For each node, the nodes that it has an edge to.
using Graph = std::vector<std::vector<std::uint32_t>>;

/// The components that hold a cycle, each in ascending order. A component comes after those that it reaches.
std::vector<std::vector<std::uint32_t>> cyclic_components(const Graph& graph);

/// Adds to `marked` each node that a marked one reaches.
std::vector<bool> reachable(const Graph& graph, std::vector<bool> marked);

}  // namespace valley::check
