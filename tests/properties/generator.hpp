// Random Valley programs that are well typed and, unless asked otherwise, terminate.
//
// A function calls only earlier ones, or itself on a part of its first argument. Its left sides are drawn at random
// and kept if they overlap no other, which yields sequential, non-sequential and partial functions alike.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace valley::test {

enum class Type : std::uint8_t { Enum, Bool, Nat, List, Pair, Int, Function, Item, Text };

/// Program text that remembers its structure, so that it can be shrunk.
struct Phrase {
  Type type = Type::Text;
  /// Each `$` stands for the next part.
  std::string format;
  std::vector<Phrase> parts;

  std::string text() const;
  /// Each with one item left out, or one expression made simpler. Not all of them load.
  std::vector<Phrase> simpler() const;
};

struct Features {
  /// `?`, and variables that a condition must solve for.
  bool choices = false;
  bool overlaps = false;
  bool otherwise = true;
  /// Calls that never end.
  bool loops = false;
  /// The statements are `solve`, and not `eval`.
  bool goals = false;
  /// The statements have variables.
  bool variables = false;
};

/// The variables that a statement may have, each with a list of the small values of its type.
struct Domain {
  const char* variable;
  Type type;
  const char* values;
};

const std::vector<Domain>& domains();

Phrase generate_program(std::uint64_t seed, const Features& features);

}  // namespace valley::test
