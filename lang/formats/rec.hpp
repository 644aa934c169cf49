// REC-2017, the format of the Rewrite Engines Competition: many-sorted conditional rules, and terms to evaluate.
#pragma once

#include <span>

#include "lang/program/load.hpp"

namespace valley {

/// The first input is a specification. Each further one holds a statement.
Loaded load_rec(std::span<const Input> inputs);

}  // namespace valley
