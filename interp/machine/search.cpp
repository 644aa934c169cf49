#include "interp/machine/search.hpp"

#include <algorithm>

#include "interp/machine/choice_point.hpp"
#include "interp/machine/constraint.hpp"
#include "interp/machine/guard.hpp"
#include "interp/machine/pairs.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/unify.hpp"

namespace valley {
namespace {

Next bind_to_shape(State& state, const Site& site, Word variable, const Shape& shape) {
  if (shape.head == 0) return bind_and_resume(state, site, variable, shape.key);
  if (kind_of(shape.head) == Kind::Call) return Next::fail();
  Word* node = allocate(state, shape.head);
  for (std::size_t place = 1; place <= fields_of(shape.head); ++place) node[place] = make_variable(state);
  return bind_and_resume(state, site, variable, tagged(node, Tag::Data));
}

Next exclude_shapes(State& state, Word variable, std::span<const Shape> shapes, Code others) {
  for (const Shape& shape : shapes) post_disequality(state, variable, shape.key);
  return Next::jump(others);
}

/// Narrowing within a guard, of a variable from outside.
Next narrow_outside(State& state, std::uint32_t guard, Word variable, std::span<const Shape> shapes, Code others) {
  const auto open = std::ranges::find_if(shapes, [&](const Shape& shape) {
    return !is_literal(shape.key) || !is_known_to_differ(state, variable, shape.key);
  });
  if (open != shapes.end()) return escape(state, guard, variable, open->key);
  state.taint = state.search.height;
  return others != nullptr ? Next::jump(others) : Next::fail();
}

/// The first choice point of all outlasts its alternatives if the pass was cut: the next pass starts there.
/// Otherwise the tree below its last alternative is all that is left.
void settle(State& state, const ChoicePoint& choice) {
  SearchState& search = state.search;
  if (choice.next == choice.count && (search.height > 1 || !search.fairness.was_cut()))
    drop_choices(state, search.height);
  state.taint = search.height;
}

Next begin_branch(State& state, ChoicePoint::Kind kind, const Site& site, Code first, std::span<const Code> others) {
  if (state.speculating > 0) return stop_speculating(state, site);
  ChoicePoint* choice = push_choice(state, kind, site, 1 + others.size());
  if (choice == nullptr) return cut(state);
  choice->place = first;
  choice->later_places = others.data();
  choice->next = 1;
  state.taint = state.search.height;
  return Next::jump(first);
}

}  // namespace

Next take_alternative(State& state, ChoicePoint& choice) {
  const std::uint32_t alternative = choice.next++;
  if (choice.kind == ChoicePoint::Kind::Guard) {
    const Next next = alternative == 0 ? enter_guard(state, choice) : after_guard(state, choice);
    settle(state, choice);
    return next;
  }
  // A dropped choice point stays readable until the next is pushed.
  settle(state, choice);
  if (choice.kind != ChoicePoint::Kind::Narrowing) {
    if (choice.kind == ChoicePoint::Kind::Branch && alternative > 0) ++state.search.commitments;
    return Next::jump(alternative == 0 ? choice.place : choice.later_places[alternative - 1]);
  }
  if (choice.next == choice.count && choice.place != nullptr) {
    return exclude_shapes(state, choice.variable, {choice.shapes, alternative}, choice.place);
  }
  return bind_to_shape(state, *choice.site, choice.variable, choice.shapes[alternative]);
}

[[gnu::flatten]] Next backtrack(State& state) {
  SearchState& search = state.search;
  for (;;) {
    if (search.height == 0) return {Next::Kind::Exhausted};
    ChoicePoint& choice = restore(state);
    if (choice.next == choice.count) {
      search.fairness.deepen(state.steps());
      choice.next = 0;
    }
    const Next next = take_alternative(state, choice);
    if (next.kind != Next::Kind::Fail) return next;
  }
}

Next cut(State& state) {
  if (state.search.fairness.should_abandon()) {
    ChoicePoint& first = restore(state, 1);
    first.next = first.count;
  }
  return Next::fail();
}

Next branch(State& state, const Site& site, Code first, std::span<const Code> others) {
  return begin_branch(state, ChoicePoint::Kind::Branch, site, first, others);
}

Next narrow(State& state, const Site& site, Word variable, std::span<const Shape> shapes, Code others) {
  if (state.speculating > 0) return stop_speculating(state, site);
  if (state.search.guard != 0) {
    if (const std::uint32_t guard = guard_against(state, variable))
      return narrow_outside(state, guard, variable, shapes, others);
  }
  const std::size_t count = shapes.size() + (others != nullptr ? 1 : 0);
  if (count > 1) {
    ChoicePoint* choice = push_choice(state, ChoicePoint::Kind::Narrowing, site, count);
    if (choice == nullptr) return cut(state);
    choice->shapes = shapes.data();
    choice->variable = variable;
    choice->place = others;
    choice->next = 1;
  }
  return bind_to_shape(state, site, variable, shapes[0]);
}

std::span<const Shape> shapes_of_type(State& state, SymbolId constructor) {
  const auto [place, is_new] = state.type_shapes.try_emplace(constructor);
  if (is_new) {
    for (const SymbolId sibling : state.program().signature.siblings(constructor)) {
      place->second.push_back(state.library.constants.shape_of(sibling));
    }
  }
  return place->second;
}

Next offer(State& state, const Operation& operation) {
  const Instruction& instruction = operation.instruction;
  Word& offered = state.fp[number_of(instruction.operands[0])];
  const auto when = static_cast<Offering>(instruction.detail);
  const auto has_effects = [&](Operand watched) {
    return (follow(state, state.operand(watched)) & sufficient_bits(when)) == 0;
  };
  const bool is_due =
      when == Offering::WhenSolving
          ? state.solves
          : when == Offering::Always || std::ranges::any_of(std::span(instruction.operands).subspan(1), has_effects);
  if (offered != kFalse || !is_due) return Next::jump(operation.done.resume);
  if (state.speculating > 0) return stop_speculating(state, operation.retry);
  offered = small(state.search.height + 1);
  const auto kind = instruction.commits ? ChoicePoint::Kind::Spare : ChoicePoint::Kind::Branch;
  return begin_branch(state, kind, operation.retry, operation.done.resume, operation.targets);
}

void commit(State& state, Word offered, bool always) {
  SearchState& search = state.search;
  if ((state.solves && !always) || offered != small(search.height)) return;
  const ChoicePoint& choice = search.choices.top[-1];
  if (choice.commitments != search.commitments) return;
  search.depth = choice.depth;
  drop_choices(state, search.height);
}

}  // namespace valley
