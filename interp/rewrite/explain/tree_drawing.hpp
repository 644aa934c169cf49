// A narrowing tree while it is being drawn, by either of the two solvers.
#pragma once

#include <string>
#include <vector>

#include "interp/rewrite/explain/picture.hpp"
#include "interp/rewrite/reduction.hpp"

namespace valley::explain {

class TreeDrawing {
 public:
  /// It starts with the statement's goals as the root.
  TreeDrawing(const Program& program, const Statement& statement, std::size_t most_nodes);

  const Statement& statement() const { return statement_; }
  Picture::Node& operator[](std::size_t place) { return picture_.nodes[place]; }
  bool is_full() const { return picture_.nodes.size() >= most_nodes_; }
  std::size_t add(std::size_t parent, std::string step, Picture::Node node);
  /// All the node's children are there.
  void close(std::size_t place);
  Picture take() { return std::move(picture_); }

  std::string text_of(Term term) const;
  std::string text_of(const std::vector<Condition>& goals) const;
  std::string text_of(const Answer& answer) const;

 private:
  std::string text_of(const Condition& goal, std::span<const Variable> variables) const;

  const Program& program_;
  const Statement& statement_;
  std::size_t most_nodes_;
  Picture picture_;
  std::vector<bool> has_children_{false};
};

// Both throw LimitReached.

void draw_lazy_narrowing(const rewrite::Setting& setting, TreeDrawing& tree);
void draw_narrowing_in_theory(const rewrite::Setting& setting, TreeDrawing& tree);

}  // namespace valley::explain
