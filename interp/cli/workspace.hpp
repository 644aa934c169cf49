// What the REPL knows: a file, and the definitions typed since.
//
// Items may stand in any order and a later rule can change an earlier type, so nothing is added to a loaded program.
// Each entry is loaded afresh along with all that came before, and a change is kept only if the whole loads. Imported
// files are kept as they were read, so that breaking one on the disk costs no definition either.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "interp/api/valley.hpp"

namespace valley::cli {

class Workspace {
 public:
  enum class Keep : bool { Typed, Nothing };

  /// Errors go to `listener`. After one, a function changes nothing, and gives false or null.
  explicit Workspace(api::Listener& listener) : listener_(listener) {}

  /// Takes the place of the earlier file, and reads all imports anew. Its statements are not run.
  bool load_file(std::optional<api::Source> file, Keep keep = Keep::Typed);
  /// Keeps the definitions in `entry`, and gives a program with its statements. It lasts until the next
  /// entry, and knows what earlier ones completed and proved.
  api::Program* enter(std::string entry);
  /// The same for a question, which may define nothing. Throws std::invalid_argument if it does.
  api::Program* ask(std::string question);
  /// Keeps only the first `count` of the typed definitions.
  bool forget_from(std::size_t count);

  const std::vector<api::Source>& definitions() const { return state_.definitions; }
  const std::vector<api::Source>& imports() const { return state_.imports; }
  /// As it was read.
  const std::optional<api::Source>& file() const { return file_; }
  /// A Valley file that holds the loaded one, if that is in Valley, and then what was typed.
  std::optional<std::string> text() const;
  /// With no statements.
  std::optional<api::Program> program() const;

 private:
  struct State {
    /// Without its statements, whose unknowns a later definition could otherwise turn into ill-typed constants.
    std::optional<api::Source> file;
    std::vector<api::Source> definitions;
    std::vector<api::Source> imports;

    std::optional<api::Program> load(api::Listener& listener) const;
  };

  api::Program* add(std::string entry, bool may_define);

  api::Listener& listener_;
  State state_;
  std::optional<api::Source> file_;
  /// That file decoded. Nothing if it is in another format.
  std::optional<std::string> file_text_ = "";
  std::optional<api::Program> last_;
  std::size_t entries_ = 0;
};

}  // namespace valley::cli
