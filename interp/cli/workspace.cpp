#include "interp/cli/workspace.hpp"

#include <fmt/core.h>

#include <sstream>
#include <utility>

namespace valley::cli {
namespace {

bool has_items(const std::string& text) {
  std::istringstream lines(text);
  for (std::string word, rest; lines >> word; std::getline(lines, rest)) {
    if (!word.starts_with('#')) return true;
  }
  return false;
}

}  // namespace

bool Workspace::load_file(api::Source file, api::Listener& listener) {
  std::vector<api::Source> sources = definitions_;
  sources.insert(sources.begin(), file);
  const std::optional<api::Program> program = api::Program::load(std::move(sources), listener);
  if (!program) return false;
  // Without its statements, whose unknowns a later definition could otherwise turn into ill-typed constants.
  file.text = program->definitions(0);
  file.with_statements = false;
  file_ = std::move(file);
  return true;
}

api::Program* Workspace::enter(std::string entry, api::Listener& listener) {
  api::Source source{.name = fmt::format("<input {}>", ++entries_), .text = std::move(entry), .bare_terms = true};
  std::vector<api::Source> sources = definitions_;
  if (file_) sources.insert(sources.begin(), *file_);
  const std::size_t place = sources.size();
  sources.push_back(source);

  std::optional<api::Program> program = api::Program::load(std::move(sources), listener);
  if (!program) return nullptr;
  source.text = program->definitions(place);
  source.text.erase(source.text.find_last_not_of(" \n") + 1);
  if (has_items(source.text)) definitions_.push_back(std::move(source));
  if (last_) program->continue_from(*last_);
  last_ = std::move(program);
  return &*last_;
}

bool Workspace::forget_last() {
  if (definitions_.empty()) return false;
  definitions_.pop_back();
  return true;
}

}  // namespace valley::cli
