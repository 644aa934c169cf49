// Which solver takes a goal.
#pragma once

#include <memory>

#include "interp/rewrite/reduction.hpp"
#include "lang/program/evaluator.hpp"

namespace valley::rewrite {

/// Narrowing in a theory if the goals reach one, and else lazy narrowing. The statement must outlive the search.
std::unique_ptr<Answers> solve(const Setting& setting, const Statement& statement, Search search);

/// A fair search, on the machine if there is one and it can do it.
std::unique_ptr<Answers> solve_for_condition(const Setting& setting, const Statement& statement);

}  // namespace valley::rewrite
