// Pictures in Graphviz's language.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "interp/api/valley.hpp"

namespace valley::cli {

struct TitledGraph {
  std::string title;
  api::Graph graph;
};

/// One `digraph`, since most tools draw only the first of a file. Each picture is a cluster in it.
std::string to_dot(std::span<const TitledGraph> pictures);

/// A label in quotes that shows just this text: nothing in it is taken for markup. Long lines are broken.
std::string dot_label(std::string_view text);

}  // namespace valley::cli
