#include "interp/machine/machine.hpp"

#include <vector>

#include "interp/compile/too_large.hpp"
#include "interp/machine/answers.hpp"
#include "interp/machine/constraint.hpp"
#include "interp/machine/inspect.hpp"
#include "interp/machine/instantiate.hpp"
#include "interp/machine/interpret.hpp"
#include "interp/machine/node.hpp"
#include "interp/machine/normalise.hpp"
#include "interp/machine/poll.hpp"
#include "interp/machine/read_back.hpp"
#include "interp/machine/unify.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley {
namespace {

class Machine final : public StreamingEvaluator {
 public:
  Machine(const Program& program, const MachineSettings& settings, const TierFactory& make_tier)
      : state_(program, settings.stress_collector), tier_(make_tier(state_)) {
    state_.tier = tier_.get();
    state_.on_warm = settings.on_warm;
  }

  bool can_run() const { return tier_ != nullptr; }

  Term evaluate(Term term, std::uint32_t unknowns, TermStore& results, Budget& budget) override {
    Term result;
    on_deep_stack([&] {
      load(term, unknowns, Mode::Evaluate, budget);
      const bool searches = state_.searches;
      if (!searches || !search_for_data(term, unknowns, budget)) {
        if (searches) load(term, unknowns, Mode::Evaluate, budget);
        tier_->run(normalise(state_, state_.roots[0], Mode::Evaluate));
      }
      result = read_result(results, unknowns, budget);
    });
    return result;
  }

  Term evaluate_list(Term term, TermStore& results, Budget& budget, const std::function<void(Term)>& take) override {
    Term rest;
    on_deep_stack([&] {
      load(term, 0, Mode::Evaluate, budget);
      if (state_.searches) return;
      while (evaluate_element()) {
        const Word list = follow(state_, state_.roots[0]);
        TermStore element(&state_.program().terms);
        take(Reader(state_, element, 0).read(field(list, 0)));
        state_.roots[0] = field(list, 1);
        // An element counts as a step, since a cyclic list takes no other.
        --state_.fuel;
        check_limits(state_);
      }
      tier_->run(normalise(state_, state_.roots[0], Mode::Evaluate));
      rest = read_result(results, 0, budget);
    });
    return rest ? rest : evaluate(term, 0, results, budget);
  }

  std::unique_ptr<Answers> solve(const Statement& goal, Search search, TermStore& results, Budget& budget) override {
    return search_for_answers(state_, goal, search, results, budget);
  }

 private:
  Term read_result(TermStore& results, std::uint32_t unknowns, Budget& budget) {
    const Term result = Reader(state_, results, unknowns).read(state_.roots[0]);
    budget.usage.steps = state_.steps();
    budget.usage.peak_memory = std::max(budget.usage.peak_memory, state_.memory());
    return result;
  }

  /// Brings the first element of the root into normal form, if it is a list that has one.
  bool evaluate_element() {
    const auto run = [&](Next next) {
      tier_->run(next);
      state_.wait_at(state_.routines.halt.resuming(Mode::Evaluate));
    };
    run(Next::force(state_.roots[0], Mode::Evaluate));
    const Word list = follow(state_, state_.roots[0]);
    if (is_immediate(list) || tag_of(list) != Tag::Data || symbol_at(list) != builtin::kCons) return false;
    run(normalise(state_, field(list, 0), Mode::Evaluate));
    return true;
  }

  /// Makes the term the only root, and finds out whether it can make choices.
  void load(Term term, std::uint32_t unknowns, Mode mode, Budget& budget) {
    if (unknowns >= kOpaque) throw TooLargeToCompile("the term has more variables than the machine can tell apart");
    state_.reset(budget);
    state_.has_unknowns = unknowns > 0;
    std::vector<Word> variables;
    for (std::uint32_t number = 0; number < unknowns; ++number) {
      variables.push_back(make(state_, Kind::Unknown, number, {}));
    }
    state_.searches = mode == Mode::Prune;
    state_.roots.push_back(state_.searches ? instantiate_goal(state_, term, variables)
                                           : instantiate(state_, term, variables, mode));
    if (state_.searches) state_.search.fairness = Fairness::leftmost_first();
  }

  /// Looks for a value that holds no stuck call and rests on no constraint.
  bool search_for_data(Term term, std::uint32_t unknowns, Budget& budget) {
    load(term, unknowns, Mode::Prune, budget);
    Next next = normalise(state_, state_.roots[0], Mode::Prune);
    while (tier_->run(next).kind == Next::Kind::Halt) {
      const Contents contents = state_.search.variables == 0 ? Contents() : inspect(state_, state_.roots[0]);
      if (const Word overdue = wake_overdue(state_, kNil); overdue != kNil) {
        state_.wait_at(state_.routines.halt.resuming(Mode::Prune));
        next = unify(state_, kNil, kNil, overdue);
      } else if (contents.has_work) {
        // What waited when it was passed has been freed by a later binding.
        state_.wait_at(state_.routines.halt.resuming(Mode::Prune));
        next = normalise(state_, state_.roots[0], Mode::Prune);
      } else if (contents.waiting != kNil || has_open_constraints(state_.search.constraints)) {
        next = Next::fail();
      } else {
        return true;
      }
    }
    check_limits(state_);
    return false;
  }

  State state_;
  std::unique_ptr<Tier> tier_;
};

}  // namespace

std::unique_ptr<StreamingEvaluator> make_machine(const Program& program, const MachineSettings& settings) {
  return make_machine(program, settings, make_interpreter);
}

std::unique_ptr<StreamingEvaluator> make_machine(const Program& program, const MachineSettings& settings,
                                                 const TierFactory& make_tier) {
  auto machine = std::make_unique<Machine>(program, settings, make_tier);
  return machine->can_run() ? std::move(machine) : nullptr;
}

}  // namespace valley
