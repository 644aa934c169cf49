// What the REPL does with an entry.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "interp/cli/console.hpp"
#include "interp/cli/entries.hpp"
#include "interp/cli/preferences.hpp"
#include "interp/cli/reporter.hpp"
#include "interp/cli/workspace.hpp"

namespace valley::cli {

class Session {
 public:
  Session(Console& console, Reporter& reporter, Preferences preferences)
      : console_(console), reporter_(reporter), preferences_(std::move(preferences)) {}

  // These give an exit status. Whatever goes wrong is reported, and leaves the definitions as they were.

  int obey(const Entry& entry);
  int start_with(const std::string& file);

  bool is_over() const { return is_over_; }
  std::vector<std::string> names() const;

 private:
  int guarded(const std::function<int()>& work);
  int obey_item(const std::string& text);
  int obey_directive(std::string_view line);
  int enter(std::string_view text, api::Settings settings);
  api::Program* ask_about_term(std::string_view directive, std::string_view term);
  void tell_person(std::string_view line);

  int load(const std::string& path);
  int reload();
  int type(std::string_view term);
  int rules(std::string_view name);
  int why(std::string_view term);
  int trace(std::string_view statement);
  int set(std::string_view argument);
  int list();
  int forget_from(std::size_t count);
  int save_as(std::string_view typed);
  bool may_replace(const std::string& path);

  Console& console_;
  Reporter& reporter_;
  Preferences preferences_;
  Workspace workspace_{reporter_};
  /// What `:reload` reads: the last file that was there, whether or not it loaded.
  std::optional<std::string> path_;
  bool is_over_ = false;
};

}  // namespace valley::cli
