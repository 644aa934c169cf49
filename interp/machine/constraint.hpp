// Goals that wait for a variable.
//
// A constraint is an equation between a waiting call and something else, or a disequality on a variable. It is on
// the watch list of each variable that could let it go on. Binding such a variable closes the constraint and poses
// it again as an ordinary goal, which may hold, fail, or leave a new constraint.
#pragma once

#include <vector>

#include "interp/machine/state.hpp"

namespace valley {

struct Constraint {
  bool is_disequality = false;
  Word left = kNil;
  Word right = kNil;
};

/// One side waits. Both have been followed.
void post_equation(State& state, Word left, Word right);
/// One side is a variable, and the other a variable or a normal form.
void post_disequality(State& state, Word left, Word right);
bool is_known_to_differ(State& state, Word variable, Word value);
/// Whether the variable must differ from every constructor of the type of `constant`.
bool has_no_value_left(State& state, Word variable, Word constant);

/// Closes the open constraints of a watch list, and adds their goals to `pairs`, the list of a unification.
/// False if one of them fails at sight.
/// A goal that may need the very thunk that made the binding stays open, and is overdue.
bool wake(State& state, Word watchers, Word& pairs);
/// Adds the overdue goals. No thunk is under evaluation.
Word wake_overdue(State& state, Word pairs);

/// Whether the list has an open constraint in front of its tail `older`.
bool has_open_constraints(Word constraints, Word older = kNil);
/// Likewise, leaving out disequalities.
bool has_waiting_equations(Word constraints, Word older);
/// Oldest first.
std::vector<Constraint> open_constraints(Word constraints);

}  // namespace valley
