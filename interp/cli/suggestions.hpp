// What Tab can make of the word before the cursor: a command, a path, a module, an option or a name.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace valley::cli {

struct Suggestions {
  /// The length of the word, which each suggestion starts with.
  std::size_t typed = 0;
  /// In alphabetical order. One that something must follow ends in a blank or a slash.
  std::vector<std::string> words;
};

/// `text` ends at the cursor. `names` gives those in scope, and is called only if they are wanted.
Suggestions suggest(std::string_view text, const std::function<std::vector<std::string>()>& names);

}  // namespace valley::cli
