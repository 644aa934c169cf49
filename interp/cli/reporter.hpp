// What the output formats have in common. Each says in its own way what the library has found, and what the command
// line or the REPL has to add.
#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "interp/api/valley.hpp"
#include "interp/cli/dot.hpp"
#include "interp/cli/preferences.hpp"

namespace valley::cli {

class Reporter : public api::Listener {
 public:
  /// Runs the program's statements, showing results as they come, and gives the exit status. `settings` are those of
  /// the preferences, with any additions. Throws std::runtime_error if a picture cannot be written.
  int run(api::Program& program, const Preferences& preferences, api::Settings settings);

  /// Lines that are no result of a statement: a converted file, or the reply to a command.
  virtual void say(std::string_view lines) = 0;
  /// For what has no place in a source.
  virtual void complain(std::string_view text, api::Message::Severity severity = api::Message::Severity::Error) = 0;
  /// A file did not load.
  virtual void note_bad_input() {}
  /// Nothing more will come of the command line, or of an entry at the prompt.
  virtual void conclude(int /*status*/) {}
  /// Whether it has a use for `api::Settings::stream_lists`.
  virtual bool can_stream() const { return false; }

  /// From now on `ask` answers `wants_more`.
  void ask_by(std::function<bool(std::uint64_t answers)> ask) { ask_ = std::move(ask); }
  /// A warning is shown once until this is called, though each new load of the REPL finds it again.
  void forget_warnings() { warnings_.clear(); }
  std::size_t warnings_shown() const { return warnings_.size(); }

  void on_message(const api::Message& message) final;
  bool wants_more(std::uint64_t answers) final;
  void on_statement(const api::Heading& heading) override;
  void on_outcome(api::Outcome outcome) override;
  void on_graph(const api::Graph& graph) override;

 protected:
  virtual void write_message(const api::Message& message) = 0;

 private:
  std::function<bool(std::uint64_t)> ask_;
  std::unordered_set<std::string> warnings_;
  /// Whether the running statement will write to standard output.
  std::atomic<bool> owes_result_ = false;
  std::string statement_;
  std::optional<std::string> graph_file_;
  std::vector<TitledGraph> pictures_;
  bool has_more_pictures_ = false;
};

}  // namespace valley::cli
