// What must hold of every generated program. Each check gives a description of the first fault that it finds.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lang/program/evaluator.hpp"

namespace valley::test {

using Fault = std::optional<std::string>;

struct Subject {
  std::string name;
  std::function<std::unique_ptr<Evaluator>(const Program&)> make;
};

/// Counts what was compared, since a statement that meets a limit is passed over.
struct Tally {
  std::size_t statements = 0;
  std::size_t conclusive = 0;
};

/// Each `eval` gives what it gives on the rewriter. Where that is a choice, any of the term's values will do.
Fault check_normal_forms(const std::string& text, const std::vector<Subject>& subjects, Tally& tally);

/// What a term with unknowns rewrites to is right for each small value of them.
Fault check_instances(const std::string& text, const std::vector<Subject>& subjects, Tally& tally);

/// Against brute force over small values: every instance of an answer is a solution and, if the search ends, every
/// solution is an instance of an answer. Fair and depth-first search, if both end, give the same answers.
/// For a `deterministic` program a solution is told by evaluation alone.
Fault check_answers(const std::string& text, const std::vector<Subject>& subjects, bool deterministic, Tally& tally);

}  // namespace valley::test
