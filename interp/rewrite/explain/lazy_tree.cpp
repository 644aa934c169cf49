// The tree of lazy narrowing, level by level. A node is a branch at the moment when it must split, and an edge is one
// alternative along with all the rewriting that follows it without a choice.

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <unordered_set>

#include "interp/rewrite/explain/tree_drawing.hpp"
#include "interp/rewrite/lazy_solver.hpp"
#include "interp/rewrite/nodes.hpp"
#include "interp/rewrite/search.hpp"
#include "interp/rewrite/step_name.hpp"

namespace valley::explain {
namespace {

using rewrite::Branch;
using rewrite::Status;

/// A branch that neither splits nor ends within this many slices of time is left.
constexpr int kSlicesForEdge = 64;
constexpr std::size_t kMostBindings = 6;

class LazyTree {
 public:
  LazyTree(const rewrite::Setting& setting, TreeDrawing& tree)
      : run_(setting), tree_(tree), declared_(tree.statement().variables) {}

  void draw() {
    frontier_.branches = {rewrite::start_search(run_, tree_.statement(), Search::Fair)};
    for (waiting_.push_back({frontier_.branches.front(), 0}); !waiting_.empty(); waiting_.pop_front()) {
      const std::size_t place = waiting_.front().place;
      for (alternatives_ = {waiting_.front().branch}; !alternatives_.empty();) {
        if (tree_.is_full()) return;
        Branch* branch = alternatives_.back();
        alternatives_.pop_back();
        follow_alternative(branch, place);
      }
      tree_.close(place);
    }
  }

 private:
  struct Waiting {
    Branch* branch;
    std::size_t place;
  };

  void follow_alternative(Branch* branch, std::size_t parent) {
    std::vector<std::string> step = name_of_alternative(*branch);
    const std::vector<Term> variables = hold_variables(*branch);
    const Status status = run_until_it_splits(branch);
    add_bindings(*branch, variables, step);
    const std::string label = fmt::format("{}", fmt::join(step, "\n"));

    if (status == Status::Fails && branch->fork) {
      std::string goals = tree_.text_of(goals_of(*branch));
      // One choice among several rules is made as a row of choices between two.
      if (label.empty() && goals == tree_[parent].text) return alternatives_.push_back(branch);
      return waiting_.push_back({branch, tree_.add(parent, label, {std::move(goals)})});
    }
    if (status == Status::Done || status == Status::Waits) {
      const Answer answer = rewrite::answer_of(run_, tree_.statement(), *branch);
      tree_.add(parent, label, {tree_.text_of(answer), Picture::Fate::Result});
    } else if (status == Status::Paused) {
      tree_.add(parent, label, {"...", Picture::Fate::Cut});
    } else if (!label.empty()) {
      tree_.add(parent, label, {"fails", Picture::Fate::DeadEnd});
    }
    frontier_.branches.remove(branch);
  }

  /// The frontier holds every branch, since the collector frees all others. A new one has the other alternatives.
  Status run_until_it_splits(Branch* branch) {
    std::list<Branch*>& branches = frontier_.branches;
    const std::unordered_set<Branch*> before(branches.begin(), branches.end());
    Status status = Status::Paused;
    bool looped = false;
    for (int slice = 0; slice < kSlicesForEdge && status == Status::Paused && !looped; ++slice) {
      branches.splice(branches.begin(), branches, std::ranges::find(branches, branch));
      status = rewrite::take_turn(run_, frontier_, declared_, looped);
    }
    for (Branch* other : branches) {
      if (!before.contains(other)) alternatives_.push_back(other);
    }
    return status;
  }

  std::vector<std::string> name_of_alternative(const Branch& branch) const {
    using Kind = rewrite::Fork::Kind;
    if (!branch.fork) return {};
    const rewrite::Fork& fork = *branch.fork;
    if (fork.kind == Kind::Choose) return {fork.next == 0 ? "left of ?" : "right of ?"};
    if (fork.kind != Kind::Select || fork.next > 0) return {};
    return {show_rule_name(run_.program, *fork.node->selection->attempts.front().clause->source)};
  }

  /// Lists the variables of the goals after the statement's, where the collector keeps them once they are bound.
  std::vector<Term> hold_variables(Branch& branch) {
    std::vector<rewrite::Node*> open;
    for (const rewrite::Goal& goal : branch.goals) {
      for (rewrite::Node* side : {goal.left, goal.right}) {
        for (rewrite::Node* variable : rewrite::contents_of(run_, side).variables) open.push_back(variable);
      }
    }
    std::ranges::sort(open, {}, &rewrite::Node::head);
    open.erase(std::unique(open.begin(), open.end()), open.end());
    // The variable that is split comes first in the label.
    if (branch.fork)
      std::stable_partition(open.begin(), open.end(), [&](const auto* each) { return each == branch.fork->node; });
    branch.variables.resize(declared_.size());
    std::vector<Term> variables;
    for (rewrite::Node* variable : open) {
      branch.variables.push_back(variable);
      variables.push_back(run_.results.variable(variable->head));
    }
    return variables;
  }

  void add_bindings(const Branch& branch, const std::vector<Term>& variables, std::vector<std::string>& step) {
    rewrite::Quoter quoter(run_, run_.results, std::nullopt);
    for (std::size_t i = 0; i < variables.size(); ++i) {
      const Term image = quoter.quote(branch.variables[declared_.size() + i]);
      if (image == variables[i]) continue;
      if (step.size() == kMostBindings) {
        step.emplace_back("...");
        return;
      }
      step.push_back(fmt::format("{} := {}", tree_.text_of(variables[i]), tree_.text_of(image)));
    }
  }

  std::vector<Condition> goals_of(const Branch& branch) {
    rewrite::Quoter quoter(run_, run_.results, std::nullopt);
    std::vector<Condition> goals;
    for (const rewrite::Goal& goal : branch.goals) goals.push_back(rewrite::constraint_of(goal, quoter, run_.results));
    return goals;
  }

  rewrite::Reduction run_;
  TreeDrawing& tree_;
  std::span<const Variable> declared_;
  rewrite::Frontier frontier_;
  /// The nodes that have no children yet, and the branches that will give the first of them its children.
  std::deque<Waiting> waiting_;
  std::vector<Branch*> alternatives_;
};

}  // namespace

void draw_lazy_narrowing(const rewrite::Setting& setting, TreeDrawing& tree) { LazyTree(setting, tree).draw(); }

}  // namespace valley::explain
