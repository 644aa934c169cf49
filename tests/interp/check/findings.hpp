// What the tests of `check` share: from a text to a finding.
#pragma once

#include <gmock/gmock.h>

#include <ostream>
#include <string>

#include "interp/check/check.hpp"
#include "lang/formats/load.hpp"
#include "tests/lang/loading.hpp"

namespace valley::check {

inline void PrintTo(const Finding& finding, std::ostream* out) {
  *out << verdict_line(finding);
  for (const std::string& line : finding.explanation) *out << "\n  " << line;
}

/// A text that starts with a bracket is in the format of the termination competitions.
inline std::unique_ptr<Program> read_rules(const std::string& text) {
  const Input input{text.starts_with("(format") ? "test.ari" : text.starts_with('(') ? "test.trs" : "test.vly", text};
  return program_of(load({&input, 1}));
}

inline Finding find(Property property, const Program& program, const Limits& limits = {}) {
  Budget budget(limits);
  Finding result;
  check_program(program, property, budget, [&](const Finding& finding) { result = finding; });
  return result;
}

inline Finding orthogonal(const std::string& text) { return find(Property::Orthogonality, *read_rules(text)); }
inline Finding terminating(const std::string& text) { return find(Property::Termination, *read_rules(text)); }
inline Finding confluent(const std::string& text) { return find(Property::Confluence, *read_rules(text)); }
inline Finding exhaustive(const std::string& text) { return find(Property::Exhaustiveness, *read_rules(text)); }

MATCHER(IsYes, "") { return arg.answer == Answer::Yes; }
MATCHER(IsNo, "") { return arg.answer == Answer::No; }
MATCHER(IsUnknown, "") { return arg.answer == Answer::Unknown; }
MATCHER_P(Mentions, text, "") { return testing::PrintToString(arg).find(text) != std::string::npos; }
MATCHER_P(IsYesBy, text, "") { return testing::Value(arg, testing::AllOf(IsYes(), Mentions(text))); }

inline const std::string kNat = "data Nat = 0 | s(Nat)\n";

}  // namespace valley::check
