// The rewriter, as the rest of Valley sees it: the engine that takes one explicit step at a time.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "interp/rewrite/trace.hpp"
#include "lang/program/evaluator.hpp"

namespace valley {

/// It moves to a deep stack by itself, and a depth beyond that is the memory limit.
std::unique_ptr<Evaluator> make_rewriter(const Program& program, Tracer tracer = {});

/// For tests: it stops every few steps, to collect garbage and to turn to other work.
std::unique_ptr<Evaluator> make_stressed_rewriter(const Program& program);

/// Why the machine cannot run this statement, if it cannot: a phrase such as "the goal is over the sort `G`".
/// Only a `solve` can need the rewriter, and for any other statement this returns at once.
std::optional<std::string> needs_rewriter(const Program& program, const Statement& statement);

}  // namespace valley
