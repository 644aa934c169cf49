// From Valley text to a Program: parse, resolve names, infer types, lift.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lang/program/program.hpp"
#include "lang/syntax/diagnostic.hpp"
#include "lang/syntax/sources.hpp"

namespace valley {

struct Input {
  /// Shown in diagnostics. Imports are looked for beside it.
  std::string name;
  /// As saved, in any encoding that Sources knows.
  std::string bytes;
  /// Whether a term alone means `eval`, as after `-e` and in the REPL.
  bool bare_terms = false;
  /// An import of a file of one of these names gets it from here, whatever the disk has by now.
  std::vector<Input> imports;
};

struct Loaded {
  /// Input number i is file number i. Imported files follow.
  Sources sources;
  /// Null when there are errors.
  std::unique_ptr<Program> program;
  /// In the order of the text.
  std::vector<Diagnostic> diagnostics;
};

/// The inputs form one module. The program has the statements of them all, and none of an imported file.
Loaded load_valley(std::span<const Input> inputs);

/// Whether more text must follow: a bracket is open, or the last item stops where a term is due.
bool is_unfinished(std::string_view text);

}  // namespace valley
