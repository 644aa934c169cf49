#include "interp/check/components.hpp"

#include <algorithm>
#include <utility>

#include "lang/term/deep_stack.hpp"

namespace valley::check {
namespace {

class Tarjan {
 public:
  explicit Tarjan(const Graph& graph) : graph_(graph), numbers_(graph.size(), kUnseen) {}

  std::vector<std::vector<std::uint32_t>> run() {
    for (std::uint32_t node = 0; node < graph_.size(); ++node) visit(node);
    return std::move(components_);
  }

 private:
  static constexpr std::uint32_t kUnseen = 0;
  static constexpr std::uint32_t kDone = UINT32_MAX;

  /// The lowest number on the stack that the node reaches.
  std::uint32_t visit(std::uint32_t node) {
    if (numbers_[node] != kUnseen) return numbers_[node];
    check_depth();
    stack_.push_back(node);
    const auto number = static_cast<std::uint32_t>(stack_.size());
    std::uint32_t lowest = numbers_[node] = number;
    for (const std::uint32_t next : graph_[node]) lowest = std::min(lowest, visit(next));
    if (lowest < number) return lowest;

    std::vector<std::uint32_t> component(stack_.begin() + number - 1, stack_.end());
    stack_.resize(number - 1);
    for (const std::uint32_t member : component) numbers_[member] = kDone;
    std::ranges::sort(component);
    if (component.size() > 1 || std::ranges::count(graph_[node], node) > 0) components_.push_back(std::move(component));
    return kDone;
  }

  const Graph& graph_;
  std::vector<std::uint32_t> numbers_;
  std::vector<std::uint32_t> stack_;
  std::vector<std::vector<std::uint32_t>> components_;
};

}  // namespace

std::vector<std::vector<std::uint32_t>> cyclic_components(const Graph& graph) { return Tarjan(graph).run(); }

std::vector<bool> reachable(const Graph& graph, std::vector<bool> marked) {
  std::vector<std::uint32_t> pending;
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    if (marked[node]) pending.push_back(node);
  }
  while (!pending.empty()) {
    const std::uint32_t node = pending.back();
    pending.pop_back();
    for (const std::uint32_t next : graph[node]) {
      if (!marked[next]) pending.push_back(next);
      marked[next] = true;
    }
  }
  return marked;
}

}  // namespace valley::check
