#include "interp/machine/state.hpp"

#include <numeric>

#include "interp/machine/compare.hpp"
#include "interp/machine/normalise.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/unify.hpp"

namespace valley {
namespace {

Next halt_machine(State& state, Mode /*mode*/) { return {Next::Kind::Halt, Mode::Evaluate, state.fp[0]}; }

}  // namespace

Routine::Routine(Body function, std::uint32_t slots) : body_(function), live_(slots) {
  std::iota(live_.begin(), live_.end(), 0);
  for (std::uint32_t slot = 0; slot <= slots; ++slot) {
    for (const Mode mode : {Mode::Evaluate, Mode::Observe, Mode::Prune}) {
      sites_.push_back({.size = slots + 1, .result = slot, .mode = mode, .live = live_});
    }
  }
}

Routines::Routines()
    : halt(halt_machine, 0),
      end_speculation(resume_after_speculation, 0),
      normalise(resume_normalising, kNormaliseSlots),
      unify(resume_unifying, kUnifySlots),
      compare(resume_comparing, kCompareSlots),
      equate(resume_as_equal, kCompareSlots),
      separate(resume_as_different, kCompareSlots) {
  update = {.size = 2, .result = 1, .live = {&thunk_slot_, 1}};
  update_in_search = {.size = 3, .result = 2, .live = {&thunk_slot_, 1}};
}

State::State(const Program& program, bool stress)
    : stresses_collector(stress), library(program), globals(program.signature.size()) {}

void State::reset(Budget& new_budget) {
  budget = &new_budget;
  if (hp != nullptr) heap.nursery.top = hp;
  heap.reset(budget->limits().memory);
  fp = heap.stack.start;
  hp = heap.nursery.start;
  fuel = 0;
  fuelled_to = budget->usage.steps;
  next_preemption = fuelled_to + kPreemptionSteps;
  stamp = floor = taint = 0;
  speculating = 0;
  searches = solves = has_unknowns = false;

  search = {Pile<ChoicePoint>(heap.choices), Pile<TrailEntry>(heap.trail), Pile<Word>(heap.saved), fp};
  lower_watermarks();
  place_barrier();

  roots.clear();
  for (const FunctionId function : used_globals) globals[function] = 0;
  used_globals.clear();
  wait_at(routines.halt.resuming(Mode::Evaluate));
}

std::uint64_t State::memory() const {
  const auto words = static_cast<std::size_t>((fp - heap.stack.start) + (hp - heap.nursery.start)) +
                     search.saved.size() + heap.remembered.size();
  return words * sizeof(Word) + heap.old[0].bytes() + heap.survivors[0].bytes() + search.trail.bytes() +
         search.choices.bytes();
}

}  // namespace valley
