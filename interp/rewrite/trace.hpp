// The steps that the rewriter takes, for whoever wants to watch.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "interp/rewrite/position.hpp"
#include "lang/program/program.hpp"
#include "lang/syntax/sources.hpp"

namespace valley {

// It keeps these everyday names apart from those of the compiler, which is linked into the same program.
inline namespace tracing {

struct Binding {
  Term variable;
  Term image;
};

/// Its terms live only as long as the call of the Tracer. Variables beyond those of the statement were made on the way.
struct Step {
  enum class Kind : std::uint8_t {
    /// `rule` was applied at `position`.
    Rule,
    /// The built-in function `symbol` was applied at `position`. For `?` that is a choice.
    Builtin,
    /// Variables were bound, and no rule applied.
    Unify,
  };

  Kind kind = Kind::Rule;
  const Rule* rule = nullptr;
  SymbolId symbol{};
  /// Within `term`. If there is an `other` side, it starts with the side: 0 or 1.
  Position position;
  /// Not empty for a step of narrowing.
  std::vector<Binding> unifier;
  /// What is being worked on, after the step: the term of an `eval`, or one side of a goal or a condition.
  Term term;
  /// The right side of a goal or a condition.
  Term other;
  /// How many conditions are being tested around this step.
  std::uint32_t depth = 0;
};

}  // namespace tracing

/// It may throw, to end the statement.
using Tracer = std::function<void(const Step&)>;

/// One line without its break: the rule, the position, the unifier and the term. `variables` are the statement's.
/// With `sources`, a rule is named by its place too.
std::string show_step(const Program& program, const Step& step, std::span<const Variable> variables,
                      const Sources* sources = nullptr);

}  // namespace valley
