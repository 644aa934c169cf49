#include "interp/induct/counterexample.hpp"

#include <algorithm>
#include <utility>

#include "interp/induct/backjumping.hpp"
#include "interp/induct/tester.hpp"
#include "lang/program/show.hpp"

namespace valley::induct {
namespace {

constexpr std::uint32_t kTestPatience = 3000;
/// For the machine to evaluate a claim that the interpreter has given up on, and one that seems false.
constexpr std::uint64_t kTestSteps = 30'000, kConfirmingSteps = 200'000'000;
/// A claim without variables may have no normal form, so its evaluation takes turns with the search for a proof.
constexpr std::uint64_t kFirstGroundSteps = 400'000, kGroundGrowth = 8;
constexpr std::uint64_t kShrinkingWork = 4'000'000;
constexpr std::uint64_t kStepsPerUnit = 4;
constexpr double kLeastSeconds = 0.02, kSecondsPerStep = 2e-7;
constexpr std::size_t kLargestEnumerated = 2000;
constexpr std::uint32_t kLargestScale = 12;
constexpr std::size_t kLongestShown = 1000;
constexpr std::uint32_t kLargestCompared = 1'000'000;

}  // namespace

Refuter::Refuter(Problem& problem, const MakeEvaluator& make_evaluator, Budget& budget, Meter& meter)
    : problem_(problem),
      theory_(problem.theory),
      budget_(budget),
      meter_(meter),
      interpreter_(theory_, meter, kTestPatience),
      enumeration_(theory_, meter),
      ground_steps_(kFirstGroundSteps) {
  for (const Term variable : problem.claim.variables) sorts_.push_back(theory_.sort_of(variable));
  is_exhausted_ = std::ranges::any_of(sorts_, [&](SortId sort) { return !theory_.sorts[sort].least; });
  // Evaluation does not use equations, so it tells nothing where they count.
  is_exhausted_ = is_exhausted_ || std::ranges::count(theory_.laws, Law::Kind::Equation, &Law::kind) > 0;
  const bool is_by_cases = std::ranges::all_of(
      theory_.operators, [](const Operator& each) { return each.rules.empty() || each.is_by_cases; });
  if (!is_exhausted_ && !sorts_.empty() && is_by_cases && theory_.is_confluent) generators_.emplace(problem);
  // Long lists of small things, and shallow trees.
  open_bounds_ = {{100, 2}, {3, 2}, {100, 1}, {5, 3}, {100, 4}};
  open_jumping_bounds_ = {{100, 1}, {100, 2}, {100, 3}, {100, 5}, {100, 30}, {3, 2}, {5, 3}, {8, 4}};
  machine_ = make_evaluator(problem.program);
}

void Refuter::test(std::uint64_t work) {
  if (is_exhausted_ || found_) return;
  if (sorts_.empty()) return evaluate_ground_claim();
  enumerate(work / 2, kLargestEnumerated);
  if (found_ || is_exhausted_) return;
  sample(work / 2);
  if (found_) improve();
}

void Refuter::evaluate_ground_claim() {
  const Result result = confirm({}, ground_steps_);
  is_exhausted_ = result != Result::Unknown || ground_steps_ >= kConfirmingSteps;
  ground_steps_ *= kGroundGrowth;
  tested_ = result == Result::Unknown ? 0 : 1;
  relevant_ = result == Result::Holds ? 1 : 0;
}

void Refuter::enumerate(std::uint64_t work, std::size_t below) {
  const std::uint64_t deadline = meter_.work() + work;
  for (; size_ < below; ++size_, done_of_size_ = 0) {
    std::uint64_t seen = 0;
    const auto goes_on = [&](const Binding& values) {
      if (seen++ < done_of_size_) return true;
      ++done_of_size_;
      return !refutes(values);
    };
    if (!enumeration_.for_tuples(sorts_, size_, deadline, goes_on)) return;
  }
  const auto is_finite = [&](SortId sort) {
    return !theory_.sorts[sort].is_recursive && theory_.sorts[sort].kind == Sort::Kind::Data;
  };
  is_exhausted_ = size_ == kLargestEnumerated && std::ranges::all_of(sorts_, [&](SortId sort) {
                    return is_finite(sort) && std::ranges::all_of(theory_.sorts[sort].parts, is_finite);
                  });
}

void Refuter::sample(std::uint64_t work) {
  for (const std::uint64_t deadline = meter_.work() + work; meter_.work() < deadline;) {
    const auto number = static_cast<std::uint32_t>(++samples_);
    Binding values;
    for (const SortId sort : sorts_) {
      values.push_back(random_value(theory_, sort, mixed(mixed(1, number), static_cast<std::uint32_t>(values.size())),
                                    1 + number % kLargestScale));
      meter_.charge(4 * std::uint64_t{values.back().size()});
    }
    if (refutes(values)) return;
  }
}

void Refuter::narrow(std::uint64_t steps) {
  if (!generators_ || is_exhausted_ || found_) return;
  solve(std::nullopt, steps / 2);
  const std::uint64_t share = steps / 2 / std::max<std::size_t>(open_bounds_.size(), 1);
  for (const Bounds bounds : std::exchange(open_bounds_, {})) {
    if (!found_ && !solve(bounds, share)) open_bounds_.push_back(bounds);
  }
  if (found_) improve();
}

void Refuter::backjump(std::uint64_t work) {
  if (!generators_ || is_exhausted_ || found_) return;
  const std::uint64_t share = work / std::max<std::size_t>(open_jumping_bounds_.size(), 1);
  for (const Bounds bounds : std::exchange(open_jumping_bounds_, {})) {
    const Backjumped outcome = induct::backjump(problem_.claim, bounds, theory_, meter_, meter_.work() + share);
    if (outcome.values && confirm(*outcome.values, kConfirmingSteps) == Result::Fails) return improve();
    if (!outcome.has_ended) open_jumping_bounds_.push_back(bounds);
  }
}

bool Refuter::solve(std::optional<Bounds> bounds, std::uint64_t steps) {
  TermStore terms(&problem_.program.terms);
  const Statement goal = generators_->goal(bounds, terms);
  std::optional<Answer> answer;
  const bool has_ended = on_machine(steps, [&](Budget& budget) {
    answer = machine_->solve(goal, bounds ? Search::Depth : Search::Fair, terms, budget)->next();
  });
  if (const std::optional<Binding> values = answer ? generators_->values_in(answer->values[0]) : std::nullopt)
    confirm(*values, kConfirmingSteps);
  return has_ended;
}

/// Shrinks what was found, and then tries all that is smaller still, if that is not too much.
void Refuter::improve() try {
  const std::uint64_t deadline = meter_.work() + kShrinkingWork;
  const auto shrinks = [&](std::size_t place) {
    Binding values = found_->values;
    meter_.charge(std::uint64_t{values[place].size()} * values[place].size());
    return meter_.work() < deadline &&
           std::ranges::any_of(shrinkings_of(values[place], sorts_[place], theory_), [&](Term smaller) {
             values[place] = smaller;
             return meter_.work() < deadline && refutes(values);
           });
  };
  for (bool has_shrunk = true; std::exchange(has_shrunk, false);) {
    for (std::size_t place = 0; place < sorts_.size(); ++place) has_shrunk = shrinks(place) || has_shrunk;
  }
  enumerate(kShrinkingWork, std::min(size_of_values(found_->values, theory_), kLargestEnumerated - 1));
} catch (const LimitReached& reached) {
  if (reached.limit == Limit::Interrupt) throw;
}

bool Refuter::refutes(const Binding& values) {
  Result result = interpret(values);
  if (result == Result::Unknown || result == Result::Fails)
    result = confirm(values, result == Result::Fails ? kConfirmingSteps : kTestSteps);
  tested_ += result == Result::Unknown ? 0 : 1;
  relevant_ += result == Result::Holds ? 1 : 0;
  return result == Result::Fails;
}

Refuter::Result Refuter::interpret(const Binding& values) {
  const auto result_of = [&](Equality sides) {
    const Term left = interpreter_.evaluate(sides.left, values);
    const Term right = left ? interpreter_.evaluate(sides.right, values) : Term();
    return !right ? Result::Unknown : left == right ? Result::Holds : Result::Fails;
  };
  for (const Equality& condition : problem_.claim.conditions) {
    if (const Result result = result_of(condition); result != Result::Holds)
      return result == Result::Fails ? Result::Irrelevant : result;
  }
  return result_of({problem_.claim.left, problem_.claim.right});
}

Refuter::Result Refuter::confirm(const Binding& values, std::uint64_t steps) {
  const Program& program = problem_.program;
  TermStore terms(&program.terms);
  Equality forms;
  const auto compare = [&](Equality sides) {
    const bool has_ended = on_machine(steps, [&](Budget& budget) {
      const auto normal_form = [&](Term side) {
        return machine_->evaluate(problem_.restore(theory_.instantiate(side, values), terms), 0, terms, budget);
      };
      forms = {normal_form(sides.left), normal_form(sides.right)};
    });
    if (!has_ended || std::max(forms.left.size(), forms.right.size()) > kLargestCompared) return Difference::Unsure;
    return difference_of(program, forms.left, forms.right, terms);
  };
  const auto shown = [&](Term form) { return show_briefly(program, form, {}, kLongestShown); };
  for (const Equality& condition : problem_.claim.conditions) {
    if (const Difference difference = compare(condition); difference != Difference::None)
      return difference == Difference::Unsure ? Result::Unknown : Result::Irrelevant;
  }
  const Difference difference = compare({problem_.claim.left, problem_.claim.right});
  if (difference == Difference::None) {
    if (values.empty()) common_form_ = shown(forms.left);
    return Result::Holds;
  }
  // In TIP, a call that no rule matches has some value that is not specified.
  if (difference == Difference::Unsure || (difference == Difference::Stuck && program.notation != Notation::Valley))
    return Result::Unknown;
  found_ = {values, shown(forms.left), shown(forms.right), difference};
  return Result::Fails;
}

bool Refuter::on_machine(std::uint64_t steps, FunctionRef<void(Budget&)> work) {
  constexpr std::uint64_t kWorkToStart = 1500;
  Limits limits = budget_.limits();
  // In a deep and thin search a step can take long. What is cut short for that is tried again in the next round.
  limits.seconds =
      std::min(limits.seconds - budget_.seconds(), kLeastSeconds + kSecondsPerStep * static_cast<double>(steps));
  limits.steps = steps = std::min(steps / kStepsPerUnit, meter_.work_left()) * kStepsPerUnit;
  Budget budget(limits);
  bool has_ended = true;
  try {
    work(budget);
  } catch (const LimitReached&) {
    has_ended = false;
  }
  budget_.usage.choices += budget.usage.choices;
  budget_.usage.peak_memory = std::max(budget_.usage.peak_memory, budget.usage.peak_memory);
  meter_.note(kWorkToStart + (has_ended ? budget.usage.steps : steps) / kStepsPerUnit);
  if (!has_ended) meter_.poll();
  return has_ended;
}

}  // namespace valley::induct
