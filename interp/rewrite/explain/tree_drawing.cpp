#include "interp/rewrite/explain/tree_drawing.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "interp/rewrite/lazy_solver.hpp"
#include "lang/program/show.hpp"

namespace valley::explain {
namespace {

constexpr std::size_t kMostGoals = 8;

}  // namespace

TreeDrawing::TreeDrawing(const Program& program, const Statement& statement, std::size_t most_nodes)
    : program_(program), statement_(statement), most_nodes_(most_nodes) {
  picture_.nodes.push_back({text_of(statement.conditions)});
}

std::size_t TreeDrawing::add(std::size_t parent, std::string step, Picture::Node node) {
  picture_.edges.push_back({parent, picture_.nodes.size(), std::move(step)});
  picture_.nodes.push_back(std::move(node));
  has_children_[parent] = true;
  has_children_.push_back(false);
  return picture_.nodes.size() - 1;
}

void TreeDrawing::close(std::size_t place) {
  picture_.nodes[place].fate = has_children_[place] ? Picture::Fate::Inner : Picture::Fate::DeadEnd;
}

std::string TreeDrawing::text_of(Term term) const {
  return show_briefly(program_, term, statement_.variables, kLongestLabel);
}

std::string TreeDrawing::text_of(const Condition& goal, std::span<const Variable> variables) const {
  std::string left = show_briefly(program_, goal.left, variables, kLongestLabel);
  if (goal.right.is(builtin::kTrue)) return left;
  return fmt::format("{} {} {}", left, goal.kind == Condition::Kind::Differ ? "!=" : "=?",
                     show_briefly(program_, goal.right, variables, kLongestLabel));
}

std::string TreeDrawing::text_of(const std::vector<Condition>& goals) const {
  std::vector<std::string> lines;
  for (const Condition& goal : std::span(goals).first(std::min(goals.size(), kMostGoals))) {
    lines.push_back(text_of(goal, statement_.variables));
  }
  if (goals.size() > kMostGoals) lines.push_back(fmt::format("and {} more", goals.size() - kMostGoals));
  return fmt::format("{}", fmt::join(lines, "\n"));
}

std::string TreeDrawing::text_of(const Answer& answer) const {
  std::vector<std::string> lines;
  for (const Variable& variable : statement_.variables) {
    if (!rewrite::is_listed(variable)) continue;
    lines.push_back(variable.name + " = " + show_briefly(program_, answer.values[lines.size()], {}, kLongestLabel));
  }
  if (lines.empty()) lines.emplace_back("yes");
  for (const Condition& constraint : answer.constraints) lines.push_back("where " + text_of(constraint, {}));
  return fmt::format("{}", fmt::join(lines, "\n"));
}

Picture narrowing_tree(const Program& program, const Statement& solve, std::size_t most_nodes, Budget& budget) {
  TreeDrawing tree(program, solve, most_nodes);
  Rulebook rules(program);
  TermStore terms(&program.terms);
  const Tracer silent;
  const rewrite::Setting setting{rules, silent, terms, budget};
  try {
    find_theory_symbol(program, solve.conditions) ? draw_narrowing_in_theory(setting, tree)
                                                  : draw_lazy_narrowing(setting, tree);
  } catch (const LimitReached&) {
    // The nodes that were not closed are still marked as cut.
  }
  return tree.take();
}

}  // namespace valley::explain
