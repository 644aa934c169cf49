// Values for the sorts that have no constructors, so that claims about them can be tested.
//
// A function is `\x -> c`, `\x -> x`, or `\x -> if x == a then b else c`. A `sort` gets a few new constants. They are
// added to the program, so that the machine can evaluate them and a counterexample prints as the user would write it.
#pragma once

#include "interp/induct/catalogue.hpp"

namespace valley::induct {

void add_stand_ins(SortId sort, Catalogue& catalogue);

/// Two letters, the characters of the rules and the claim, their neighbours, and then some of each common kind.
void list_characters(Theory& theory);

/// Finds the smallest value of each sort.
void find_least_values(Theory& theory);
/// For each sort, whether it has any finite value, however large.
std::vector<bool> inhabited_sorts(const Theory& theory);

}  // namespace valley::induct
