// The tree of narrowing in a theory, in the order of its fair search. A node is a simplified problem, and an edge is
// one inference. Each problem numbers its variables afresh, so a node shows what the statement's have become.

#include <utility>

#include "interp/rewrite/explain/tree_drawing.hpp"
#include "interp/rewrite/lazy_solver.hpp"
#include "interp/rewrite/problem.hpp"
#include "interp/rewrite/step_name.hpp"
#include "interp/rewrite/theory_solver.hpp"

namespace valley::explain {
namespace {

/// A problem that is handed to lazy narrowing can take any number of turns, and give nothing.
constexpr std::size_t kMostIdleTurns = 256;

class TheoryTree final : public rewrite::TheoryWatcher {
 public:
  TheoryTree(const Program& program, TreeDrawing& tree) : program_(program), tree_(tree) {}

  void draw(const rewrite::Setting& setting) {
    const auto solver =
        rewrite::make_theory_solver(setting, tree_.statement(), Search::Fair, rewrite::Purpose::AllAnswers, this);
    while (const std::optional<Answer> answer = solver->next()) {
      tree_[current_] = {tree_.text_of(*answer), Picture::Fate::Result};
      is_finished_ = false;
    }
    end_turn();
  }

  void on_restart() override {
    end_turn();
    current_ = 0;
    is_finished_ = true;
    step_ = "again, with every match";
  }

  void on_turn(std::size_t mark) override {
    end_turn();
    if (mark == kNoRoom || ++idle_turns_ > kMostIdleTurns + queued_) throw LimitReached(Limit::Steps);
    current_ = mark;
    is_finished_ = true;
    step_.clear();
  }

  void on_inference(const Step& step) override {
    step_ = step.kind == Step::Kind::Unify ? "unify"
            : step.rule != nullptr         ? show_rule_name(program_, *step.rule)
                                           : show_builtin(program_, step.symbol);
  }

  std::size_t on_problem(const rewrite::Problem& problem) override {
    std::string text = text_of(problem);
    if (++queued_ == 1 && text == tree_[0].text) return on_more_to_come();
    if (tree_.is_full()) {
      is_finished_ = false;
      return kNoRoom;
    }
    idle_turns_ = 0;
    return tree_.add(current_, std::exchange(step_, {}), {std::move(text)});
  }

  std::size_t on_more_to_come() override {
    is_finished_ = false;
    // Once there is no room, a later turn of the same node could not tell that some child was left out.
    return tree_.is_full() ? kNoRoom : current_;
  }

 private:
  static constexpr std::size_t kNoRoom = SIZE_MAX;

  void end_turn() {
    if (std::exchange(is_finished_, false)) tree_.close(current_);
  }

  std::string text_of(const rewrite::Problem& problem) const {
    std::vector<Condition> goals;
    for (const rewrite::Subgoal& goal : problem.goals) goals.push_back(goal.equation);
    std::string text = tree_.text_of(goals);
    auto value = problem.values.begin();
    for (const Variable& variable : tree_.statement().variables) {
      if (!rewrite::is_listed(variable)) continue;
      const std::string shown = tree_.text_of(*value++);
      if (shown != variable.name) text += (text.empty() ? "with " : "\nwith ") + variable.name + " = " + shown;
    }
    return text;
  }

  const Program& program_;
  TreeDrawing& tree_;
  /// The node whose turn it is, and whether it will have all its children when that ends.
  std::size_t current_ = 0;
  bool is_finished_ = true;
  std::string step_;
  std::size_t queued_ = 0;
  std::size_t idle_turns_ = 0;
};

}  // namespace

void draw_narrowing_in_theory(const rewrite::Setting& setting, TreeDrawing& tree) {
  TheoryTree(setting.rules.program(), tree).draw(setting);
}

}  // namespace valley::explain
