#include "interp/machine/warming.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "interp/machine/machine.hpp"

namespace valley {
namespace {

/// Ends a run of the bytecode.
struct HasWarmedUp {};

bool are_same(const Answer& one, const Answer& other) {
  const auto is_same = [](const Condition& a, const Condition& b) { return a.left == b.left && a.right == b.right; };
  return one.values == other.values && std::ranges::equal(one.constraints, other.constraints, is_same);
}

class WarmingMachine final : public StreamingEvaluator {
 public:
  WarmingMachine(const Program& program, std::function<StreamingEvaluator*()> faster)
      : ask_(std::move(faster)), bytecode_(make_machine(program, {.on_warm = [this] { hand_over(); }})) {}

  Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& budget) override {
    const Usage before = budget.usage;
    try {
      return current().evaluate(term, unknowns, results, budget);
    } catch (const HasWarmedUp&) {
      budget.usage = before;
      return current().evaluate(term, unknowns, results, budget);
    }
  }

  /// What was handed over cannot be taken back, so this does not begin as bytecode.
  Term evaluate_list(Term term, TermStore& results, Budget& budget, const std::function<void(Term)>& take) override {
    ask_once();
    return current().evaluate_list(term, results, budget, take);
  }

  std::unique_ptr<Answers> solve(const Statement& goal, Search search, TermStore& results, Budget& budget) override {
    if (has_asked_) return current().solve(goal, search, results, budget);
    return std::make_unique<Restarting>([=, this, &goal, &results, &budget, before = budget.usage] {
      budget.usage = before;
      return current().solve(goal, search, results, budget);
    });
  }

 private:
  /// A search that may start again, and then leaves out the answers that it has given.
  class Restarting final : public Answers {
   public:
    explicit Restarting(std::function<std::unique_ptr<Answers>()> start)
        : start_(std::move(start)), answers_(start_()) {}

    std::optional<Answer> next() override {
      if (!has_restarted_) {
        try {
          std::optional<Answer> answer = answers_->next();
          if (answer) given_.push_back(*answer);
          return answer;
        } catch (const HasWarmedUp&) {
          has_restarted_ = true;
          answers_ = start_();
          std::ranges::reverse(given_);
        }
      }
      for (;;) {
        std::optional<Answer> answer = answers_->next();
        if (!answer || !take_from_given(*answer)) return answer;
      }
    }

   private:
    /// They come again in the same order, so the last is nearly always the one.
    bool take_from_given(const Answer& answer) {
      const auto found =
          std::find_if(given_.rbegin(), given_.rend(), [&](const Answer& old) { return are_same(old, answer); });
      if (found == given_.rend()) return false;
      given_.erase(std::next(found).base());
      return true;
    }

    std::function<std::unique_ptr<Answers>()> start_;
    std::unique_ptr<Answers> answers_;
    std::vector<Answer> given_;
    bool has_restarted_ = false;
  };

  StreamingEvaluator& current() { return faster_ != nullptr ? *faster_ : *bytecode_; }

  void ask_once() {
    if (!std::exchange(has_asked_, true)) faster_ = ask_();
  }

  void hand_over() {
    ask_once();
    if (faster_ != nullptr) throw HasWarmedUp();
  }

  std::function<StreamingEvaluator*()> ask_;
  std::unique_ptr<StreamingEvaluator> bytecode_;
  bool has_asked_ = false;
  StreamingEvaluator* faster_ = nullptr;
};

}  // namespace

std::unique_ptr<StreamingEvaluator> make_warming_machine(const Program& program,
                                                         std::function<StreamingEvaluator*()> faster) {
  return std::make_unique<WarmingMachine>(program, std::move(faster));
}

}  // namespace valley
