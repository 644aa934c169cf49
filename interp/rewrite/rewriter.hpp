// The rewriter, as the rest of Valley sees it: the engine that takes one explicit step at a time.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "interp/rewrite/trace.hpp"
#include "lang/program/evaluator.hpp"

namespace valley {

/// It moves to a deep stack by itself, and a depth beyond that is the memory limit.
std::unique_ptr<Evaluator> make_rewriter(const Program& program, Tracer tracer = {});

/// The same, but fast modulo C and AC: it takes shortcuts, and sends to `machine()` the calls that need no such axiom.
std::unique_ptr<Evaluator> make_rewriter_beside(const Program& program, std::function<Evaluator&()> machine);

/// For tests: it stops every few steps, to collect garbage and to turn to other work.
std::unique_ptr<Evaluator> make_stressed_rewriter(const Program& program);

/// Set if the statement can reach a C or AC symbol: a phrase such as "`pair` is commutative".
std::optional<std::string> needs_axioms(const Program& program, const Statement& statement);

/// Why the machine cannot run this statement, if it cannot: a phrase such as "the goal is over the sort `G`".
/// Without C and AC symbols only a `solve` can need the rewriter.
std::optional<std::string> needs_rewriter(const Program& program, const Statement& statement);

}  // namespace valley
