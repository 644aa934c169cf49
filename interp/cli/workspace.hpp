// What the REPL knows: a file, and the definitions typed since.
//
// Items may stand in any order and a later rule can change an earlier type, so nothing is added to a loaded program.
// Each entry is loaded afresh along with all that came before, and is kept only if the whole loads.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "interp/api/valley.hpp"

namespace valley::cli {

class Workspace {
 public:
  /// Takes the place of the earlier file, unless there are errors. Its statements are not run.
  bool load_file(api::Source file, api::Listener& listener);
  /// Keeps the definitions in `entry`, and gives a program with its statements. It lasts until the next
  /// entry, and knows what earlier ones completed and proved. After an error it is null, and nothing is kept.
  api::Program* enter(std::string entry, api::Listener& listener);

  const std::vector<api::Source>& definitions() const { return definitions_; }
  /// False when there is nothing to forget.
  bool forget_last();
  void forget_all() { definitions_.clear(); }

 private:
  std::optional<api::Source> file_;
  std::vector<api::Source> definitions_;
  std::optional<api::Program> last_;
  std::size_t entries_ = 0;
};

}  // namespace valley::cli
