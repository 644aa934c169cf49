// What a program can hold and `eval` or `solve` cannot do justice to. It is said, and never passed over.
#pragma once

#include <optional>

#include "lang/program/program.hpp"
#include "lang/syntax/diagnostic.hpp"

namespace valley::api {

/// An error where the engines could take a step that the rules do not allow, or a warning where they could miss one.
std::optional<Diagnostic> obstacle_to_evaluation(const valley::Program& program);

}  // namespace valley::api
