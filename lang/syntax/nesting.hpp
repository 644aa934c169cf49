// How deep a text may be nested.
//
// The readers recurse on a deep stack (deep_stack.hpp). That ends cleanly too, but only after it has filled gigabytes,
// so they refuse early what no program has use for.
#pragma once

#include <cstdint>
#include <string_view>

#include "lang/syntax/span.hpp"

namespace valley {

inline constexpr std::uint32_t kDeepestNesting = 1'000'000;

/// Throws SourceError, about the place where the limit is passed.
[[noreturn]] void fail_at_nesting_limit(Span span);

/// Fails at the first bracket that is open within kDeepestNesting others. It is one quick pass before any parsing, so
/// it counts those in quotes and comments too.
void check_brackets(std::string_view text, std::uint32_t file);

}  // namespace valley
