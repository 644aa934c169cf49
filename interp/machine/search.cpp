#include "interp/machine/search.hpp"

#include <algorithm>

#include "interp/machine/compare.hpp"
#include "interp/machine/constraint.hpp"
#include "interp/machine/normalise.hpp"
#include "interp/machine/pairs.hpp"
#include "interp/machine/preempt.hpp"
#include "interp/machine/unify.hpp"

namespace valley {
namespace {

/// Null if fair search allows no further choice on this path.
ChoicePoint* push(State& state, ChoicePoint::Kind kind, const Site& site) {
  SearchState& search = state.search;
  if (search.choices.empty()) {
    search.depth = 0;
    search.path_origin = state.steps();
    search.fairness.begin(state.steps());
  }
  if (!search.fairness.admits_choice(search.depth)) return nullptr;
  ++state.budget->usage.choices;
  ChoicePoint& choice = search.choices.emplace_back();
  choice.kind = kind;
  choice.guard = search.guard;
  choice.site = &site;
  choice.fp = state.fp;
  choice.protected_below = search.protected_below;
  state.fp[site.size - 1] = reinterpret_cast<Word>(&site);
  save_frame(state, site);
  state.place_barrier();
  choice.saved = search.saved.size();
  choice.trail = search.trail.size();
  choice.constraints = search.constraints;
  choice.depth = search.depth++;
  choice.commitments = search.commitments;
  choice.path_steps = state.steps() - search.path_origin;
  age_nodes(state);
  return &choice;
}

/// Drops the choice point at `height` and all above it. The current frame is the one that made it.
void drop(State& state, std::uint32_t height) {
  SearchState& search = state.search;
  const ChoicePoint& choice = search.choices[height - 1];
  search.protected_below = choice.protected_below;
  search.saved.resize(choice.saved - choice.site->size - 1);
  search.choices.resize(height - 1);
  state.clean.saved = std::min(state.clean.saved, search.saved.size());
  state.clean.choices = std::min(state.clean.choices, search.choices.size());
  state.place_barrier();
  if (height > 1) return;
  for (const TrailEntry& entry : search.trail) {
    if (kind_of(entry.node[0]) == Kind::Bound) entry.node[0] = kIndirection;
  }
  search.trail.clear();
  state.clean.trail = 0;
  state.floor = 0;
}

void undo_trail(State& state, ChoicePoint& choice, Word height) {
  std::vector<TrailEntry>& entries = state.search.trail;
  TrailEntry* const first = entries.data() + choice.trail;
  TrailEntry* const end = entries.data() + entries.size();
  TrailEntry* kept = end;
  for (const TrailEntry* entry = end; entry-- != first;) {
    Word* node = entry->node;
    if (kind_of(node[0]) == Kind::Bound && stamp_of(node[0]) < std::min(height, kLargestStamp)) {
      *--kept = *entry;
      continue;
    }
    node[0] = entry->head;
    if (fields_of(entry->head) > 0 && kind_of(entry->head) != Kind::Busy) state.heap.write(node + 1, entry->first);
  }
  state.clean.trail = std::min(state.clean.trail, choice.trail);
  if (kept != end) choice.trail = static_cast<std::size_t>(std::copy(kept, end, first) - entries.data());
  entries.resize(choice.trail);
}

void restore_frames(State& state, const ChoicePoint& choice) {
  std::vector<Word>& saved = state.search.saved;
  Word* lowest = state.clean.stack;
  for (const Word* end = saved.data() + saved.size(); end >= saved.data() + choice.saved;) {
    Word* frame = node_of(end[-1]);
    const std::uint32_t size = site_of(end[-2]).size;
    end -= size + 1;
    for (std::uint32_t slot = 0; slot < size; ++slot) frame[slot] = end[slot];
    lowest = std::min(lowest, frame);
  }
  saved.resize(choice.saved);
  state.clean.saved = std::min(state.clean.saved, choice.saved);
  state.clean.stack = lowest;
  state.fp = state.search.protected_below = choice.fp;
  state.place_barrier();
}

/// Goes back to the state in which the choice point at `height` was made, and keeps it as the newest.
ChoicePoint& restore(State& state, std::uint32_t height) {
  SearchState& search = state.search;
  if (height < search.height()) {
    search.choices.resize(height);
    state.clean.choices = std::min<std::size_t>(state.clean.choices, height);
  }
  ChoicePoint& choice = search.choices.back();
  undo_trail(state, choice, height);
  restore_frames(state, choice);
  search.constraints = choice.constraints;
  search.guard = choice.guard;
  search.depth = choice.depth + 1;
  search.commitments = choice.commitments;
  search.fairness.note_path(state.steps() - search.path_origin);
  search.path_origin = state.steps() - choice.path_steps;
  state.speculating = 0;
  return choice;
}

Next bind_to_shape(State& state, const Site& site, Word variable, const Shape& shape) {
  if (shape.head == 0) return bind_and_resume(state, site, variable, shape.key);
  if (kind_of(shape.head) == Kind::Call) return Next::fail();
  Word* node = allocate(state, shape.head);
  for (std::size_t place = 1; place <= fields_of(shape.head); ++place) node[place] = make_variable(state);
  return bind_and_resume(state, site, variable, tagged(node, Tag::Data));
}

Next exclude_shapes(State& state, Word variable, std::span<const Shape> shapes, const Word* others) {
  for (const Shape& shape : shapes) post_disequality(state, variable, shape.key);
  return Next::jump(others);
}

Next enter_guard(State& state, ChoicePoint& choice) {
  SearchState& search = state.search;
  choice.succeeded = choice.undecided = false;
  choice.floor = state.floor;
  choice.cuts = search.fairness.cuts();
  choice.variables = search.variables;
  search.guard = search.height();
  state.fp[choice.operation->done.result] = small(search.guard);
  return Next::jump(choice.operation->done.resume);
}

/// What happens when the search within a guard is over.
Next after_guard(State& state, const ChoicePoint& choice) {
  if (choice.cuts != state.search.fairness.cuts() || (choice.succeeded && !choice.undecided)) return Next::fail();
  const auto holds_unknown = [&](Operand argument) { return inspect(state, state.operand(argument)).has_unknown; };
  if (!choice.undecided &&
      !(state.has_unknowns && std::ranges::any_of(choice.operation->instruction.operands, holds_unknown))) {
    return Next::jump(choice.operation->targets[0]);
  }
  // No binding will settle it.
  state.blockers.fill(make_variable(state));
  return Next::jump(choice.operation->targets[1]);
}

/// Takes the next alternative of the newest choice point. The first choice point of all outlasts its alternatives
/// if the pass was cut: the next pass starts there. Otherwise the tree below its last alternative is all that is left.
Next take_alternative(State& state, ChoicePoint& choice) {
  SearchState& search = state.search;
  const std::uint32_t alternative = choice.next++;
  const bool is_last = choice.next == choice.count;
  const auto settle = [&] {
    if (is_last && (search.height() > 1 || !search.fairness.was_cut())) drop(state, search.height());
    state.taint = search.height();
  };
  if (choice.kind == ChoicePoint::Kind::Narrowing) {
    const Site& site = *choice.site;
    const Word variable = choice.variable;
    const Shape* shapes = choice.shapes;
    const Word* others = choice.places[1];
    settle();
    if (is_last && others != nullptr) return exclude_shapes(state, variable, {shapes, alternative}, others);
    return bind_to_shape(state, site, variable, shapes[alternative]);
  }
  Next next = Next::jump(choice.places[alternative]);
  if (choice.kind == ChoicePoint::Kind::Guard) next = is_last ? after_guard(state, choice) : enter_guard(state, choice);
  if (choice.kind == ChoicePoint::Kind::Branch && is_last) ++search.commitments;
  settle();
  return next;
}

}  // namespace

void save_frame(State& state, const Site& site) {
  std::vector<Word>& saved = state.search.saved;
  for (std::uint32_t slot = 0; slot < site.size; ++slot) saved.push_back(state.fp[slot]);
  saved.push_back(reinterpret_cast<Word>(state.fp));
  state.search.protected_below = state.fp;
}

Next backtrack(State& state) {
  SearchState& search = state.search;
  for (;;) {
    if (search.choices.empty()) return {Next::Kind::Exhausted};
    ChoicePoint& choice = restore(state, search.height());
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

Next branch(State& state, const Site& site, const Word* first, const Word* second) {
  if (state.speculating > 0) return stop_speculating(state, site);
  ChoicePoint* choice = push(state, ChoicePoint::Kind::Branch, site);
  if (choice == nullptr) return cut(state);
  choice->places = {first, second};
  return take_alternative(state, *choice);
}

Next narrow(State& state, const Site& site, Word variable, std::span<const Shape> shapes, const Word* others) {
  if (state.speculating > 0) return stop_speculating(state, site);
  if (const std::uint32_t height = guard_against(state, variable)) {
    const auto open = std::ranges::find_if(shapes, [&](const Shape& shape) {
      return !is_literal(shape.key) || !is_known_to_differ(state, variable, shape.key);
    });
    if (open != shapes.end()) return escape(state, height, variable, open->key);
    state.taint = state.search.height();
    return others != nullptr ? Next::jump(others) : Next::fail();
  }
  const auto count = static_cast<std::uint32_t>(shapes.size() + (others != nullptr ? 1 : 0));
  if (count == 1) return bind_to_shape(state, site, variable, shapes[0]);
  ChoicePoint* choice = push(state, ChoicePoint::Kind::Narrowing, site);
  if (choice == nullptr) return cut(state);
  choice->count = count;
  choice->shapes = shapes.data();
  choice->variable = variable;
  choice->places[1] = others;
  return take_alternative(state, *choice);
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
  offered = small(state.search.height() + 1);
  const auto kind = instruction.commits ? ChoicePoint::Kind::Spare : ChoicePoint::Kind::Branch;
  ChoicePoint* choice = push(state, kind, operation.retry);
  if (choice == nullptr) return cut(state);
  choice->places = {operation.done.resume, operation.targets[0]};
  return take_alternative(state, *choice);
}

void commit(State& state, Word offered, bool always) {
  SearchState& search = state.search;
  if ((state.solves && !always) || offered != small(search.height())) return;
  if (search.choices.back().commitments != search.commitments) return;
  search.depth = search.choices.back().depth;
  drop(state, search.height());
}

Next guard(State& state, const Operation& operation) {
  if (state.speculating > 0) return stop_speculating(state, operation.retry);
  // The choices of the arguments are the caller's, so they are made first.
  for (const Operand argument : operation.instruction.operands) {
    const Word choosing = inspect(state, state.operand(argument)).choosing;
    if (choosing != kNil) return state.force(choosing, operation.retry);
  }
  ChoicePoint* choice = push(state, ChoicePoint::Kind::Guard, operation.retry);
  if (choice == nullptr) return cut(state);
  choice->operation = &operation;
  return take_alternative(state, *choice);
}

Next leave(State& state, const Operation& operation) {
  SearchState& search = state.search;
  const auto height = static_cast<std::uint32_t>(small_value(state.operand(operation.instruction.operands[0])));
  ChoicePoint& choice = search.choices[height - 1];
  const bool takes_first = operation.instruction.mode == Mode::Evaluate;
  const bool is_conditional = takes_first ? has_open_constraints(search.constraints, choice.constraints)
                                          : has_waiting_equations(search.constraints, choice.constraints);
  if (is_conditional && !choice.succeeded) {
    choice.undecided = true;
    return Next::fail();
  }
  choice.succeeded = true;
  search.guard = choice.guard;
  // The variables that it leaves open are unknowns from now on.
  state.has_unknowns = state.has_unknowns || takes_first;
  const bool is_spent = height == search.height() && !choice.undecided && choice.cuts == search.fairness.cuts();
  if (takes_first || is_spent) drop(state, height);
  return Next::jump(operation.done.resume);
}

std::uint32_t guard_against(const State& state, Word variable) {
  const auto serial = static_cast<std::uint64_t>(small_value(field(variable, 1)));
  for (std::uint32_t height = state.search.guard; height != 0;) {
    const ChoicePoint& choice = state.search.choices[height - 1];
    if (serial >= choice.variables) break;
    if (!choice.succeeded) return height;
    height = choice.guard;
  }
  return 0;
}

Next escape(State& state, std::uint32_t height, Word variable, std::optional<Word> value) {
  const Operation& operation = *restore(state, height).operation;
  drop(state, height);
  state.taint = state.search.height();
  if (!value || operation.instruction.mode == Mode::Evaluate) {
    state.blockers = {variable, variable};
    return Next::jump(operation.targets[1]);
  }
  if (is_reference(*value) || is_literal(*value)) {
    state.wait_at(operation.retry);
    return compare(state, Primitive::Same, variable, *value, Mode::Observe);
  }
  const SymbolId constructor = is_immediate(*value) ? constant_symbol(*value) : symbol_at(*value);
  return narrow(state, operation.retry, variable, shapes_of_type(state, constructor));
}

}  // namespace valley
