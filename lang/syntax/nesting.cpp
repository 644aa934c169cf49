#include "lang/syntax/nesting.hpp"

#include <fmt/core.h>

#include "lang/syntax/report.hpp"

namespace valley {

void fail_at_nesting_limit(Span span) {
  fail(span, "this is nested too deeply", {fmt::format("the limit is {} levels", kDeepestNesting)});
}

void check_brackets(std::string_view text, std::uint32_t file) {
  if (text.size() <= kDeepestNesting) return;
  std::uint32_t depth = 0;
  for (std::uint32_t at = 0; at < text.size(); ++at) {
    if ((text[at] == '(' || text[at] == '[') && ++depth > kDeepestNesting) fail_at_nesting_limit({file, at, at + 1});
    if ((text[at] == ')' || text[at] == ']') && depth > 0) --depth;
  }
}

}  // namespace valley
