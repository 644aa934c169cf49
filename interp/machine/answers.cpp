#include "interp/machine/answers.hpp"

#include <algorithm>
#include <array>
#include <unordered_set>
#include <utility>
#include <vector>

#include "interp/machine/colouring.hpp"
#include "interp/machine/constraint.hpp"
#include "interp/machine/inspect.hpp"
#include "interp/machine/instantiate.hpp"
#include "interp/machine/pairs.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/read_back.hpp"
#include "interp/machine/tier.hpp"
#include "interp/machine/unify.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

/// Writes `(a < b) = false` as `a >= b`, and puts a Boolean on the right.
Condition tidy(TermStore& terms, Term left, Term right) {
  using namespace builtin;
  constexpr std::array<std::pair<SymbolId, SymbolId>, 3> kOpposites{
      {{kEqual, kNotEqual}, {kLess, kGreaterEqual}, {kGreater, kLessEqual}}};
  if (left.is(builtin::kTrue) || left.is(builtin::kFalse)) std::swap(left, right);
  for (const auto& [one, other] : kOpposites) {
    if (!right.is(builtin::kFalse) || !(left.is(one) || left.is(other))) continue;
    left = terms.apply(left.is(one) ? other : one, left.arguments());
    right = terms.apply(builtin::kTrue);
  }
  return {Condition::Kind::Join, left, right};
}

class MachineAnswers final : public Answers {
 public:
  MachineAnswers(State& state, const Statement& goal, Search search, TermStore& results, Budget& budget)
      : state_(state), goal_(goal), search_(search), results_(results), budget_(budget) {}

  std::optional<Answer> next() override {
    std::optional<Answer> found;
    on_deep_stack([&] {
      while (!finished_ && !found) {
        finished_ = !reach_answer(std::exchange(started_, true) ? Next::fail() : start());
        if (!finished_) found = new_answer();
      }
    });
    budget_.usage.steps = state_.steps();
    // With nothing to list, no answer can add to a plain yes.
    if (found && found->values.empty() && found->constraints.empty()) finished_ = true;
    return found;
  }

 private:
  Next start() {
    state_.reset(budget_);
    state_.searches = state_.solves = true;
    if (search_ == Search::Fair) state_.search.fairness = Fairness::deepening();
    std::vector<Word> variables;
    for (const Variable& variable : goal_.variables) {
      variables.push_back(make_variable(state_));
      if (variable.name.starts_with('_')) continue;
      state_.roots.push_back(variables.back());
      types_.push_back(variable.type);
    }
    Word pairs = kNil;
    for (auto goal = goal_.conditions.rbegin(); goal != goal_.conditions.rend(); ++goal) {
      const auto [left, right] = instantiate_equation(state_, goal->left, goal->right, variables);
      pairs = push_pair(state_, left, right, pairs);
    }
    return unify(state_, kNil, kNil, pairs);
  }

  /// A constraint may hold work that was put off, which has no term to show. It is needed anyway, so it is done now.
  bool reach_answer(Next next) {
    while (state_.tier->run(next).kind == Next::Kind::Halt) {
      Word frozen = kNil;
      for (const Constraint& constraint : open_constraints(state_.search.constraints)) {
        for (const Word side : {constraint.left, constraint.right}) {
          if (frozen == kNil) frozen = inspect(state_, side).frozen;
        }
      }
      if (frozen == kNil) return true;
      next = state_.force(frozen, state_.routines.halt.resuming(Mode::Prune));
    }
    return false;
  }

  /// Nothing if it was given before, or if its constraints cannot hold.
  std::optional<Answer> new_answer() {
    Reader reader(state_, results_, 0);
    Answer answer;
    for (const Word value : state_.roots) answer.values.push_back(reader.read(value));
    std::vector<Term> parts = answer.values;
    std::unordered_set<Term> listed;
    for (const Constraint& constraint : open_constraints(state_.search.constraints)) {
      const Term left = reader.read(constraint.left);
      const Term right = reader.read(constraint.right);
      const Condition condition =
          constraint.is_disequality
              ? tidy(results_, results_.apply(builtin::kNotEqual, {left, right}), results_.apply(builtin::kTrue))
              : tidy(results_, left, right);
      const Term whole = results_.apply(builtin::kEqual, {condition.left, condition.right});
      if (!listed.insert(whole).second) continue;
      answer.constraints.push_back(condition);
      parts.push_back(whole);
    }
    constexpr std::size_t kBytesPerAnswer = 48;
    const Term key = results_.apply(builtin::kNil, parts);
    state_.search.fairness.note_answer(key.size());
    const bool is_new = given_.insert(key).second;
    check_limits(state_, results_.bytes() + given_.size() * kBytesPerAnswer);
    if (!is_new || !can_be_coloured(state_.program(), results_, answer, types_, budget_)) return std::nullopt;
    return answer;
  }

  State& state_;
  const Statement& goal_;
  Search search_;
  TermStore& results_;
  Budget& budget_;
  /// Of the listed variables.
  std::vector<Term> types_;
  bool started_ = false;
  bool finished_ = false;
  /// Each answer so far, as one term with its parts for arguments.
  std::unordered_set<Term> given_;
};

}  // namespace

std::unique_ptr<Answers> search_for_answers(State& state, const Statement& goal, Search search, TermStore& results,
                                            Budget& budget) {
  return std::make_unique<MachineAnswers>(state, goal, search, results, budget);
}

}  // namespace valley
