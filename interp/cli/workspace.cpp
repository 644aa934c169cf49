#include "interp/cli/workspace.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "interp/cli/text.hpp"

namespace valley::cli {
namespace {

/// The indentation of the first item, if there is one.
std::optional<std::string_view> margin_of(std::string_view text) {
  for (const std::string_view line : split(text, '\n')) {
    if (!trimmed(line).empty() && !trimmed(line).starts_with('#')) return indentation(line);
  }
  return std::nullopt;
}

/// Moved to another margin, and without the blank lines that its statements left.
std::string at_margin(std::string_view entry, std::string_view margin) {
  const std::size_t own = margin_of(entry).value_or("").size();
  std::string text;
  for (std::string_view line : split(entry, '\n')) {
    if (trimmed(line).empty()) continue;
    line.remove_prefix(std::min(own, indentation(line).size()));
    text += fmt::format("{}{}\n", margin, line);
  }
  return text;
}

}  // namespace

std::optional<api::Program> Workspace::State::load(api::Listener& listener) const {
  std::vector<api::Source> sources = definitions;
  if (file) sources.insert(sources.begin(), *file);
  if (!sources.empty()) sources.front().imports = imports;
  return api::Program::load(std::move(sources), listener);
}

bool Workspace::load_file(std::optional<api::Source> file, Keep keep) {
  State next{.file = file};
  if (keep == Keep::Typed) next.definitions = state_.definitions;
  const std::optional<api::Program> program = next.load(listener_);
  if (!program) return false;
  if (file) {
    next.file = {.name = file->name, .text = program->definitions(0), .with_statements = false};
    file_text_ = program->is_foreign() ? std::nullopt : std::optional<std::string>(program->text(0));
  }
  next.imports = program->imports();
  state_ = std::move(next);
  file_ = std::move(file);
  return true;
}

api::Program* Workspace::enter(std::string entry) { return add(std::move(entry), true); }

api::Program* Workspace::ask(std::string question) { return add(std::move(question), false); }

api::Program* Workspace::add(std::string entry, bool may_define) {
  State next = state_;
  api::Source& source = next.definitions.emplace_back(
      api::Source{.name = fmt::format("<input {}>", ++entries_), .text = std::move(entry), .bare_terms = true});
  std::optional<api::Program> program = next.load(listener_);
  if (!program) return nullptr;
  source.text = program->definitions(next.definitions.size() - (next.file ? 0 : 1));
  source.text.erase(source.text.find_last_not_of(" \n") + 1);
  if (margin_of(source.text)) {
    if (!may_define) throw std::invalid_argument("this is a definition, and a term is wanted");
    next.imports = program->imports();
    state_ = std::move(next);
  }
  if (last_) program->continue_from(*last_);
  last_ = std::move(program);
  return &*last_;
}

bool Workspace::forget_from(std::size_t count) {
  State next = state_;
  next.definitions.resize(count);
  const std::optional<api::Program> program = next.load(listener_);
  if (!program) return false;
  next.imports = program->imports();
  state_ = std::move(next);
  return true;
}

std::optional<std::string> Workspace::text() const {
  if (!file_text_) return std::nullopt;
  std::string text = *file_text_;
  if (!text.empty() && !state_.definitions.empty()) text += text.ends_with('\n') ? "\n" : "\n\n";
  const std::string_view margin = margin_of(*file_text_).value_or("");
  for (const api::Source& definition : state_.definitions) text += at_margin(definition.text, margin);
  return text;
}

std::optional<api::Program> Workspace::program() const {
  api::Listener silent;
  return state_.load(silent);
}

}  // namespace valley::cli
