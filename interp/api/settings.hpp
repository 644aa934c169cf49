// What a Settings holds, which the public header leaves open.
#pragma once

#include "interp/api/valley.hpp"
#include "lang/program/options.hpp"

namespace valley::api {

/// What a listener wants to see besides results. `Settings` has a function for each.
struct Insights {
  bool streams_lists = false;
  bool diagnoses = false;
  std::size_t graph_nodes = 0;
};

struct Settings::Values {
  Options options;
  Insights insights;
};

}  // namespace valley::api
