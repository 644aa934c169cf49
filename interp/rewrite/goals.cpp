#include "interp/rewrite/goals.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "interp/rewrite/constraints.hpp"
#include "interp/rewrite/nodes.hpp"
#include "interp/rewrite/reduce.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::rewrite {
namespace {

using Kind = Node::Kind;

/// One Join or Match goal. When it is Done, its `parts` must hold in its place.
class Equation {
 public:
  Equation(Reduction& run, Branch* branch, const Goal& goal)
      : run_(run), branch_(branch), kind_(goal.kind), left_(follow(goal.left)), right_(follow(goal.right)) {}

  std::vector<Goal> parts;

  Status solve() {
    if (kind_ == Goal::Kind::Match && left_->is(Kind::Slot)) {
      redirect(left_, right_);
      ++run_.epoch;
      return Status::Done;
    }
    const Status first = reduce_side(left_, right_);
    if (first != Status::Done && first != Status::Waits) return first;
    const Status second = reduce_side(right_, left_);
    if (second != Status::Done && second != Status::Waits) return second;
    if (first == Status::Waits || second == Status::Waits) {
      return invert(left_, right_) || invert(right_, left_) ? Status::Done : Status::Waits;
    }
    return left_->is(Kind::Variable) || right_->is(Kind::Variable) ? bind_either() : decompose();
  }

 private:
  /// The sides of a statement's goals must be values. Those of a condition may be the same stuck call.
  bool needs_values() const { return run_.solving && branch_->depth == 1; }
  bool is_own(Node* node) const { return node->is(Kind::Variable) && owner_of(node) == branch_; }

  void add_part(Node* left, Node* right) { parts.push_back({kind_, left, right, true}); }

  Status reduce_side(Node*& side, Node* other) {
    const bool is_needed = needs_values() || run_.is_free(follow(other));
    const Status status = reduce(run_, side, is_needed ? branch_ : nullptr);
    side = follow(side);
    return status == Status::Done && needs_values() && run_.is_call(side) ? Status::Fails : status;
  }

  /// Solves `call = value` for the one argument of `+` or `-` that is not known. `(s == t) = true` is `s = t`.
  bool invert(Node* call, Node* value) {
    if (call->state != Node::State::Pending || !call->is(Kind::Application) || call->arguments.size() < 2) return false;
    Node* first = follow(call->arguments[0]);
    Node* second = follow(call->arguments[1]);
    if ((call->is(builtin::kEqual) && value->is(builtin::kTrue)) ||
        (call->is(builtin::kNotEqual) && value->is(builtin::kFalse))) {
      if (!first->is(Kind::Integer) && !second->is(Kind::Integer)) return false;
      add_part(first, second);
    } else {
      const bool adds = call->is(builtin::kAdd);
      if ((!adds && !call->is(builtin::kSubtract)) || !value->is(Kind::Integer)) return false;
      const mpz_class& result = value->integer;
      if (first->is(Kind::Integer)) {
        add_part(second, run_.graph.integer(adds ? mpz_class(result - first->integer) : first->integer - result));
      } else if (second->is(Kind::Integer)) {
        add_part(first, run_.graph.integer(adds ? mpz_class(result - second->integer) : result + second->integer));
      } else {
        return false;
      }
    }
    parts.back().kind = Goal::Kind::Join;
    return true;
  }

  Status decompose() {
    if (left_ == right_ && left_->state >= Node::State::Normal && !needs_values()) return Status::Done;
    if (left_ == right_ && left_->state == Node::State::Settled) return Status::Done;
    if (!same_head(left_, right_)) return mismatch();
    if (branch_->decisive && !run_.is_free(left_) && kind_ == Goal::Kind::Join) return compare_stuck();
    for (std::size_t i = 0; i < left_->arguments.size(); ++i) add_part(left_->arguments[i], right_->arguments[i]);
    return Status::Done;
  }

  /// The sides differ. That holds in every instance, unless one of them is stuck for want of an unknown's value.
  Status mismatch() {
    if (!branch_->decisive) return Status::Fails;
    for (Node* side : {left_, right_}) {
      if (run_.is_free(side) || (side == left_ && kind_ == Goal::Kind::Match)) continue;
      if (const Status status = normalize(run_, side); status != Status::Done) return status;
      if (contents_of(run_, side).unknowns) return Status::Undecided;
    }
    return Status::Fails;
  }

  /// Two stuck calls of one function may have the same value even if their arguments clash.
  Status compare_stuck() {
    const Status status = mismatch();
    if (status == Status::Fails) {
      for (std::size_t i = 0; i < left_->arguments.size(); ++i) add_part(left_->arguments[i], right_->arguments[i]);
      return Status::Done;
    }
    if (status != Status::Undecided) return status;
    if (const Status other = normalize(run_, right_); other != Status::Done) return other;
    return identical(left_, right_) ? Status::Done : Status::Undecided;
  }

  Status bind_either() {
    if (left_ == right_) return Status::Done;
    // Of two variables the older stays, which is the one that a reader of the trace knows.
    const bool binds_left =
        is_own(left_) ? !is_own(right_) || left_->head > right_->head : left_->is(Kind::Variable) && !is_own(right_);
    Node* variable = binds_left ? left_ : right_;
    Node* other = binds_left ? right_ : left_;
    return is_own(variable) ? bind_own(variable, other) : ask_owner(variable, other);
  }

  Status bind_own(Node* variable, Node* other) {
    Node* image = other;
    if (run_.is_call(other)) {
      if (const Status status = normalize(run_, other); status != Status::Done) return status;
      if (std::ranges::count(contents_of(run_, other).variables, variable) > 0) return mismatch();
    } else {
      image = imitate(variable, other);
      if (image == nullptr) return Status::Fails;
    }
    bind(run_, variable, image);
    report_bindings(run_);
    return Status::Done;
  }

  /// A condition must not bind a variable from outside: that takes a split of the branch that owns it.
  Status ask_owner(Node* variable, Node* other) {
    if (run_.is_call(other)) return mismatch();
    if (!other->is(Kind::Application)) {
      return ask_equal(run_, variable, other) == Status::Done ? Status::Fails : Status::Forks;
    }
    const SymbolId root = other->symbol();
    if (is_excluded(variable, root) || imitate(variable, other) == nullptr) return Status::Fails;
    return split(run_, variable, {&root, 1});
  }

  /// The constructors at the top of `node`, with a new variable and a new part for all that is not evaluated.
  /// Null if they hold `variable` or a cycle, so that no finite value will do.
  Node* imitate(Node* variable, Node* node) {
    node = follow(node);
    if (node == variable) return nullptr;
    if (node->state == Node::State::Settled || node->is(Kind::Variable) || node->is(Kind::Unknown)) return node;
    const auto [place, is_new] = imitations_.try_emplace(node);
    Node*& image = place->second;
    if (!is_new) return image;
    if (node->state == Node::State::Pending || run_.is_call(node)) {
      image = run_.new_variable(branch_);
      variable == left_ ? add_part(image, node) : add_part(node, image);
      return image;
    }
    check_depth();
    std::vector<Node*> arguments;
    for (Node* argument : node->arguments) {
      arguments.push_back(imitate(variable, argument));
      if (arguments.back() == nullptr) return nullptr;
    }
    image = run_.graph.node(Kind::Application, node->head, branch_);
    image->state = Node::State::Normal;
    image->arguments = std::move(arguments);
    return image;
  }

  Reduction& run_;
  Branch* branch_;
  Goal::Kind kind_;
  Node* left_;
  Node* right_;
  std::unordered_map<Node*, Node*> imitations_;
};

Status solve_goal(Reduction& run, Branch* branch, Goal& goal, std::vector<Goal>& parts) {
  if (goal.is_constraint()) return check_constraint(run, branch, goal);
  if (goal.kind == Goal::Kind::Normalize) return normalize(run, goal.left);
  if (goal.kind == Goal::Kind::Evaluate) return normalize(run, goal.left, branch);
  Equation equation(run, branch, goal);
  const Status status = equation.solve();
  if (status == Status::Done) parts = std::move(equation.parts);
  return status;
}

/// The rest of an undecided condition may still hold a clash. Later conditions may rely on it, and are not tried.
void give_up_after(Branch& branch) {
  branch.undecided = true;
  const auto next = branch.goals.begin() + static_cast<std::ptrdiff_t>(branch.current) + 1;
  branch.goals.erase(std::find_if(next, branch.goals.end(), [](const Goal& goal) { return !goal.is_part; }),
                     branch.goals.end());
}

bool is_final_constraint(const Goal& goal) {
  return goal.is_constraint() && follow(goal.left)->state >= Node::State::Normal &&
         follow(goal.right)->state >= Node::State::Normal;
}

}  // namespace

Status solve_goals(Reduction& run, Branch* branch) {
  std::vector<Goal>& goals = branch->goals;
  std::uint64_t epoch = run.epoch;
  for (branch->current = 0; branch->current < goals.size();) {
    std::vector<Goal> parts;
    run.focus.push_back({branch, goals[branch->current]});
    const Status status = solve_goal(run, branch, goals[branch->current], parts);
    run.focus.pop_back();
    if (status == Status::Waits && branch->searches) {
      ++branch->current;
      continue;
    }
    if (status == Status::Undecided) {
      give_up_after(*branch);
    } else if (status != Status::Done) {
      return status;
    }
    const auto place = goals.erase(goals.begin() + static_cast<std::ptrdiff_t>(branch->current));
    goals.insert(place, parts.begin(), parts.end());
    if (std::exchange(epoch, run.epoch) != run.epoch) branch->current = 0;
    run.tick();
    if (!goals.empty() && run.is_out_of_time()) return run.pause();
  }
  if (branch->undecided) return Status::Undecided;
  if (branch->must_be_unconstrained && !goals.empty()) return Status::Waits;
  return std::ranges::all_of(goals, is_final_constraint) ? Status::Done : Status::Waits;
}

}  // namespace valley::rewrite
