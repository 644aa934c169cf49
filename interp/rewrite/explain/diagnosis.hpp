// Why a normal form still holds calls: for each of them, and each rule of its function, what is in the way.
#pragma once

#include <string>
#include <vector>

#include "lang/program/evaluator.hpp"
#include "lang/syntax/sources.hpp"

namespace valley::explain {

struct Diagnosis {
  std::string call;
  /// A sentence for each rule, or one about the function.
  std::vector<std::string> reasons;
};

/// Where a normal form came from. The engine tests conditions again, to find the one that fails.
struct Evaluation {
  const Program& program;
  const Sources& sources;
  std::span<const Variable> variables;
  Evaluator& engine;
  TermStore& terms;
  Budget& budget;
};

/// The first few stuck calls, innermost first since those are the causes, and then those that their conditions met.
/// It needs a deep stack, and throws LimitReached.
std::vector<Diagnosis> diagnose(const Evaluation& evaluation, Term normal_form);

}  // namespace valley::explain
