// The answer to one of the four questions of `check`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lang/program/budget.hpp"
#include "lang/program/options.hpp"

namespace valley::check {

enum class Answer : std::uint8_t { Yes, No, Unknown };

struct Finding {
  Property property = Property::Orthogonality;
  Answer answer = Answer::Unknown;
  /// For a person to read, line by line: the reason, the witness, or what is in doubt.
  std::vector<std::string> explanation;
  /// The names of the functions that are at fault or in doubt.
  std::vector<std::string> functions;
  /// Of a No, as text that reads back: the term where orthogonality fails, a term that loops, a term and two results
  /// that cannot join, or the missing left sides.
  std::vector<std::string> witnesses;
  /// The limit that cut the search short, if one did.
  std::optional<Limit> limit;
};

}  // namespace valley::check
