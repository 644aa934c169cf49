#include "interp/cli/session.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <stdexcept>

#include "interp/cli/directives.hpp"
#include "interp/cli/help.hpp"
#include "interp/cli/input.hpp"
#include "interp/cli/interrupt.hpp"
#include "interp/cli/save.hpp"
#include "interp/cli/status.hpp"
#include "interp/cli/text.hpp"
#include "lang/syntax/report.hpp"

namespace valley::cli {
namespace {

constexpr std::size_t kWidestRule = 60;

/// `map` for `map` or `` `map` ``, and `++` for `(++)`.
std::string_view bare_name(std::string_view name) {
  const bool is_wrapped =
      name.size() > 2 && ((name.front() == '(' && name.back() == ')') || (name.front() == '`' && name.back() == '`'));
  return is_wrapped ? trimmed(name.substr(1, name.size() - 2)) : name;
}

std::string text_of(const api::Definition& definition) {
  std::string text = definition.declaration + (definition.is_built_in ? "   # built in\n" : "\n");
  std::size_t width = 0;
  for (const auto& [clause, place] : definition.clauses) {
    if (clause.size() <= kWidestRule) width = std::max(width, clause.size());
  }
  for (const auto& [clause, place] : definition.clauses) {
    text +=
        fmt::format("{:{}}   # {}\n", clause, std::max<std::size_t>(width, 1), place.empty() ? "by complete" : place);
  }
  return text;
}

bool is_unchanged(const api::Source& loaded, const std::string& path) {
  std::error_code ignored;
  return std::filesystem::equivalent(loaded.name, path, ignored) && api::read_source(path).text == loaded.text;
}

}  // namespace

int Session::obey(const Entry& entry) {
  interrupt_flag() = false;
  return guarded([&] { return entry.is_command ? obey_directive(entry.text) : obey_item(entry.text); });
}

/// With a word of advice where the prompt differs from a file, or from other prompts.
int Session::obey_item(const std::string& text) {
  const std::size_t definitions = workspace_.definitions().size();
  const std::size_t warnings = reporter_.warnings_shown();
  const int status = enter(text, preferences_.settings());
  if (text == "help" || text == "quit" || text == "exit") {
    tell_person("  commands start with a colon, as in :help and :quit");
  } else if (status == kCouldNotRun && !indentation(text).empty()) {
    tell_person("  an entry that is whole ends with its line; for more lines, put them between :{ and :}");
  } else if (workspace_.definitions().size() > definitions && reporter_.warnings_shown() > warnings) {
    tell_person("  it is added all the same, and replaces nothing; :undo takes it back");
  }
  return status;
}

int Session::start_with(const std::string& file) {
  return guarded([&] { return load(file); });
}

std::vector<std::string> Session::names() const {
  const std::optional<api::Program> program = workspace_.program();
  return program ? program->names() : std::vector<std::string>();
}

int Session::guarded(const std::function<int()>& work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    reporter_.complain("the system has no more memory to give");
  } catch (const std::exception& error) {
    reporter_.complain(error.what());
  }
  return kCouldNotRun;
}

int Session::obey_directive(std::string_view line) {
  const auto [name, argument] = split_first_word(line);
  const Directive* directive = directive_named(name == ":?" ? ":help" : name);
  if (directive == nullptr)
    throw std::invalid_argument(fmt::format("there is no command `{}`; :help lists them", name));
  if (argument.empty() != directive->parameter.empty() && !directive->parameter.starts_with('[')) {
    throw std::invalid_argument(
        argument.empty() ? fmt::format("`{0}` takes an argument: {0} {1}", directive->name, directive->parameter)
                         : fmt::format("`{}` takes no argument", directive->name));
  }
  switch (directive->kind) {
    case Directive::Kind::Load: return load(path_of(argument));
    case Directive::Kind::Reload: return reload();
    case Directive::Kind::Type: return type(argument);
    case Directive::Kind::Rules: return rules(bare_name(argument));
    case Directive::Kind::Why: return why(argument);
    case Directive::Kind::Trace: return trace(argument);
    case Directive::Kind::Set: return set(argument);
    case Directive::Kind::List: return list();
    case Directive::Kind::Undo:
      if (workspace_.definitions().empty()) throw std::invalid_argument("no definition has been typed");
      return forget_from(workspace_.definitions().size() - 1);
    case Directive::Kind::Clear: return forget_from(0);
    case Directive::Kind::Save: return save_as(argument);
    case Directive::Kind::Unset: preferences_.unset(argument); break;
    case Directive::Kind::Help: reporter_.say(help_at_prompt(console_.width())); break;
    case Directive::Kind::Quit: is_over_ = true; break;
  }
  return kAllWell;
}

int Session::enter(std::string_view text, api::Settings settings) {
  api::Program* program = workspace_.enter(std::string(text));
  if (reporter_.can_stream()) settings.stream_lists();
  return program != nullptr ? reporter_.run(*program, preferences_, settings) : kCouldNotRun;
}

api::Program* Session::ask_about_term(std::string_view directive, std::string_view term) {
  api::Program* program = workspace_.ask(std::string(term));
  if (program != nullptr && (program->statement_count() != 1 || program->heading(0).kind != api::Heading::Kind::Eval)) {
    throw std::invalid_argument(fmt::format("`{}` takes one term", directive));
  }
  return program;
}

void Session::tell_person(std::string_view line) {
  if (console_.is_terminal()) reporter_.say(fmt::format("{}\n", line));
}

int Session::load(const std::string& path) {
  const api::Source source = read_named_file(path);
  path_ = path;
  reporter_.forget_warnings();
  if (workspace_.load_file(source)) {
    tell_person("loaded " + path);
    return kAllWell;
  }
  api::Listener silent;
  if (!workspace_.definitions().empty() && api::Program::load({source}, silent)) {
    reporter_.complain("the file is at odds with what was typed here; :list shows that, and :clear forgets it");
  }
  return kCouldNotRun;
}

int Session::reload() {
  if (path_) return load(*path_);
  if (workspace_.imports().empty()) throw std::invalid_argument("no file has been loaded");
  return workspace_.load_file(std::nullopt) ? kAllWell : kCouldNotRun;
}

int Session::type(std::string_view term) {
  // A name that is taken for an operator here means the same in parentheses.
  const auto is_symbol = [](unsigned char byte) {
    return byte >= 0x80 ||
           std::string_view("!$%&*+-./:<=>?@^|~").find(static_cast<char>(byte)) != std::string_view::npos;
  };
  const std::string text = std::ranges::all_of(term, is_symbol) ? fmt::format("({})", term) : std::string(term);
  const api::Program* program = ask_about_term(":type", text);
  if (program == nullptr) return kCouldNotRun;
  const api::Typing typing = *program->type_of(0);
  if (typing.unknowns.size() == 1 && typing.unknowns[0].name == term) {
    throw std::invalid_argument(fmt::format("no function or constructor is called `{}`", term));
  }
  std::string reply = fmt::format("{} :: {}\n", text, typing.type);
  for (const auto& [unknown, its_type] : typing.unknowns) reply += fmt::format("  {} :: {}\n", unknown, its_type);
  reporter_.say(reply);
  return kAllWell;
}

int Session::rules(std::string_view name) {
  api::Program* program = workspace_.ask("");
  if (program == nullptr) return kCouldNotRun;
  const auto definitions = program->describe(name, preferences_.settings().interrupt_by(interrupt_flag()), reporter_);
  if (definitions.empty()) {
    Speller speller(name);
    for (const std::string& known : program->names()) speller.consider(known);
    const Notes guess = speller.suggestion();
    throw std::invalid_argument(fmt::format("nothing is called `{}`{}", name, guess.empty() ? "" : "; " + guess[0]));
  }
  std::string reply;
  for (const api::Definition& definition : definitions) reply += text_of(definition);
  reporter_.say(reply);
  return kAllWell;
}

int Session::why(std::string_view term) {
  api::Program* program = ask_about_term(":why", term);
  return program != nullptr ? reporter_.run(*program, preferences_, preferences_.settings().diagnose()) : kCouldNotRun;
}

int Session::trace(std::string_view statement) {
  if (!statement.empty()) return enter(statement, preferences_.settings().set("trace"));
  if (preferences_.get("trace") == "true") {
    preferences_.unset("trace");
  } else {
    preferences_.set("trace", "");
  }
  tell_person(preferences_.get("trace") ? "tracing is on" : "tracing is off");
  return kAllWell;
}

int Session::set(std::string_view argument) {
  if (!argument.empty()) {
    const auto [name, value] = split_first_word(argument);
    preferences_.set(name, path_of(value));
    return kAllWell;
  }
  std::string reply;
  for (const Option& option : kOptions) {
    const std::string lead = fmt::format("{:<12} {:<11} # ", option.name, preferences_.get(option.name).value_or("-"));
    reply += wrapped(lead, option.help, console_.width());
  }
  reporter_.say(reply);
  return kAllWell;
}

int Session::list() {
  std::string reply;
  for (const api::Source& definition : workspace_.definitions()) reply += definition.text + '\n';
  reporter_.say(reply);
  return kAllWell;
}

int Session::forget_from(std::size_t count) {
  if (!workspace_.forget_from(count)) throw std::runtime_error("the loaded file needs that, so nothing is forgotten");
  return kAllWell;
}

int Session::save_as(std::string_view typed) {
  if (typed.empty() && !workspace_.file()) throw std::invalid_argument("no file is loaded, so `:save` needs a name");
  const std::string path = typed.empty() ? workspace_.file()->name : path_of(typed);
  const api::Format format = std::filesystem::path(path).has_extension() ? format_of_file(path) : api::Format::Valley;
  std::vector<std::string> inputs;
  for (const api::Source& imported : workspace_.imports()) inputs.push_back(imported.name);
  std::optional<std::string> text = format == api::Format::Valley ? workspace_.text() : std::nullopt;
  const bool is_as_written = text.has_value();
  // A translation would lose the comments and the statements of the file that it replaced.
  if (!is_as_written && workspace_.file()) inputs.push_back(workspace_.file()->name);
  check_target(path, inputs);

  if (!is_as_written) text = workspace_.program().value().write(format, reporter_);
  if (!text || (is_as_written && !api::Program::load({{path, *text}}, reporter_))) {
    throw std::runtime_error(fmt::format("`{}` is not written, since it would have these errors", path));
  }
  if (!may_replace(path)) throw std::runtime_error(fmt::format("`{}` is there already, and is left as it is", path));
  save(path, *text);
  if (is_as_written && workspace_.load_file(api::Source{path, *text}, Workspace::Keep::Nothing)) path_ = path;
  tell_person("saved " + path);
  return kAllWell;
}

/// Nothing is lost with the loaded file, unless it was edited since. For any other, a person must say so.
bool Session::may_replace(const std::string& path) {
  if (!std::filesystem::exists(path) || (workspace_.file() && is_unchanged(*workspace_.file(), path))) return true;
  return console_.read_key("the file is there, with other contents; replace it? y or n", "yn\r\n") == 'y';
}

}  // namespace valley::cli
