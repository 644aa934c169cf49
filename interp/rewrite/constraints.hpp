// What is known of an unbound variable, and how to learn more by splitting its branch.
//
// Every split is exhaustive: each value of the variable lies in exactly one alternative. So a failure within one
// holds for all its instances, which is what makes `otherwise` sound under narrowing.
#pragma once

#include <span>

#include "interp/rewrite/reduction.hpp"

namespace valley::rewrite {

/// Whether a constraint keeps the variable from being the normal form `other`.
bool is_excluded(Node* variable, Node* other);
/// Whether a constraint keeps the variable from having that symbol at its root.
bool is_excluded(Node* variable, SymbolId symbol);

/// Forks on the root of the variable's value. The `wanted` symbols come first. If their type lists no constructors,
/// the alternatives are the first of them, and anything else.
Status split(Reduction& run, Node* variable, std::span<const SymbolId> wanted);

/// Done if the variable is known to differ from the normal form `other`. Otherwise it Forks towards an answer.
Status ask_equal(Reduction& run, Node* variable, Node* other);

/// Done if a Differ or Avoid goal of `branch` surely holds. It Waits while it constrains the branch's own variables.
Status check_constraint(Reduction& run, Branch* branch, Goal& goal);

/// False if the branch's disequalities leave no value for the variables of some enumeration.
/// `declared` has the types of `branch.variables`.
bool is_satisfiable(Reduction& run, const Branch& branch, std::span<const Variable> declared);

}  // namespace valley::rewrite
