// Program: loading, and running the statements that were loaded.
#include "interp/api/valley.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "interp/api/execution.hpp"
#include "interp/api/insights.hpp"
#include "interp/api/inspection.hpp"
#include "interp/api/obstacles.hpp"
#include "interp/rewrite/overlap_warnings.hpp"
#include "lang/formats/load.hpp"
#include "lang/formats/write.hpp"
#include "lang/program/standard_modules.hpp"
#include "lang/term/deep_stack.hpp"

namespace valley::api {
namespace {

Loaded load_with_warnings(std::span<const Input> inputs) {
  Loaded loaded = valley::load(inputs);
  // Other formats come from tools and competitions, which know what they mean by an overlap.
  if (loaded.program && loaded.program->notation == Notation::Valley) {
    for (Diagnostic& warning : overlap_warnings(*loaded.program)) loaded.diagnostics.push_back(std::move(warning));
  }
  return loaded;
}

bool evaluates(const Statement& statement) {
  using enum Statement::Kind;
  return statement.kind == Eval || statement.kind == Assert || statement.kind == Solve;
}

/// In the order of `Format`.
constexpr std::array kWrittenFormats{valley::Format::Valley, valley::Format::Trs, valley::Format::Ari,
                                     valley::Format::Tptp, valley::Format::Maude};

/// What each file defines, less the sources that hold only statements.
std::vector<std::string> definitions_of(const Program& program) {
  std::vector<std::string> texts;
  for (std::size_t file = 0, count = program.files().size(); file < count; ++file) {
    std::string text = program.definitions(file);
    text.erase(text.find_last_not_of(" \n") + 1);
    if (!text.empty()) texts.push_back(std::move(text));
  }
  return texts;
}

}  // namespace

std::string_view version() { return VALLEY_VERSION; }

Source read_source(const std::string& path) {
  std::error_code error;
  std::string text = read_file(path, error);
  if (error) throw std::system_error(error, "cannot read `" + path + "`");
  return {path, std::move(text)};
}

Source read_standard_input() {
  std::error_code error;
  std::string text = read_stream(stdin, error);
  if (error) throw std::system_error(error, "cannot read standard input");
  return {"<stdin>", std::move(text)};
}

bool is_unfinished(std::string_view text) { return valley::is_unfinished(text); }

std::vector<std::string> standard_module_names() {
  std::vector<std::string> names;
  for (const StandardModule& module : standard_modules()) names.emplace_back(module.name);
  return names;
}

std::optional<Format> format_named(std::string_view name) {
  if (name == "valley") return Format::Valley;
  const std::optional<valley::Format> format = format_of_extension("." + std::string(name));
  const auto* const found = std::ranges::find(kWrittenFormats, format);
  if (found == kWrittenFormats.end()) return std::nullopt;
  return static_cast<Format>(found - kWrittenFormats.begin());
}

struct Program::State {
  explicit State(Loaded from) : loaded(std::move(from)), engines(*loaded.program), knowledge(*loaded.program) {}

  /// Says what stands in the way of `eval` and `solve`, a warning only once, and tells whether they can run.
  bool can_evaluate(Listener& listener) {
    if (knowledge.completed || is_cleared) return true;
    const std::optional<Diagnostic> obstacle = obstacle_to_evaluation(*loaded.program);
    if (obstacle) listener.on_message(message_of(*obstacle, loaded.sources));
    return is_cleared = !obstacle || obstacle->severity == Severity::Warning;
  }

  Outcome run(const Statement& statement, const Context& context) {
    if (evaluates(statement)) {
      if (const Outcome restored = restore_completion(statement, context); restored != Outcome::Success)
        return restored;
      if (!can_evaluate(context.listener)) return Outcome::Refused;
    }
    if (context.insights.graph_nodes > 0) draw(current(), statement, context);
    return execute(statement, context);
  }

  /// What `eval` and `solve` run on.
  const valley::Program& current() const {
    return knowledge.completed ? knowledge.completed->program : *loaded.program;
  }

  Context context_for(const Settings& settings, Listener& listener) {
    Settings::Values values = settings.values();
    return {.program = *loaded.program,
            .sources = loaded.sources,
            .engines = engines,
            .knowledge = knowledge,
            .listener = listener,
            .defaults = std::move(values.options),
            .interrupt = settings.interrupt_,
            .insights = values.insights};
  }

  Loaded loaded;
  Engines engines;
  Knowledge knowledge;
  /// Those to be run.
  std::vector<const Statement*> statements;
  std::size_t source_count = 0;
  bool is_foreign = false;
  bool is_cleared = false;
};

std::optional<Program> Program::load(std::vector<Source> sources, Listener& listener) {
  std::vector<Input> inputs;
  for (Source& source : sources) {
    inputs.push_back({source.name, std::move(source.text), source.bare_terms});
    for (Source& known : source.imports) inputs.back().imports.push_back({known.name, std::move(known.text)});
  }
  Loaded loaded;
  on_deep_stack([&] { loaded = load_with_warnings(inputs); });
  for (const Diagnostic& diagnostic : loaded.diagnostics) listener.on_message(message_of(diagnostic, loaded.sources));
  if (!loaded.program) return std::nullopt;

  auto state = std::make_unique<State>(std::move(loaded));
  state->source_count = sources.size();
  state->is_foreign = !sources.empty() && !sources[0].bare_terms &&
                      format_of(sources[0].name, state->loaded.sources.text(0)) != valley::Format::Valley;
  for (const Statement& statement : state->loaded.program->statements) {
    // A file beyond the sources was included by the first.
    const std::size_t source = statement.span.file < sources.size() ? statement.span.file : 0;
    if (sources[source].with_statements) state->statements.push_back(&statement);
  }
  return Program(std::move(state));
}

Program::Program(std::unique_ptr<State> state) : state_(std::move(state)) {}
Program::Program(Program&& other) noexcept = default;
Program& Program::operator=(Program&& other) noexcept = default;
Program::~Program() = default;

void Program::release_engines() { state_->engines.discard(); }

std::size_t Program::statement_count() const { return state_->statements.size(); }

Heading Program::heading(std::size_t index) const {
  return heading_of(*state_->statements.at(index), state_->loaded.sources);
}

void Program::keep_only_proofs() {
  std::erase_if(state_->statements, [](const Statement* each) { return each->kind != Statement::Kind::Prove; });
}

Outcome Program::run(const Settings& settings, Listener& listener) {
  // Whoever runs equations alone may have meant one as a goal, and would otherwise hear nothing.
  if (statement_count() == 0 && state_->loaded.program->notation == Notation::Valley) state_->can_evaluate(listener);
  return run_range(0, statement_count(), settings, listener);
}

Outcome Program::run_statement(std::size_t index, const Settings& settings, Listener& listener) {
  if (index >= statement_count()) throw std::out_of_range("the program has no such statement");
  return run_range(index, index + 1, settings, listener);
}

Outcome Program::run_range(std::size_t first, std::size_t last, const Settings& settings, Listener& listener) {
  const Context context = state_->context_for(settings, listener);
  Outcome worst = Outcome::Success;
  on_deep_stack([&] {
    for (const Statement* statement : std::span(state_->statements).subspan(first, last - first)) {
      listener.on_statement(heading_of(*statement, context.sources));
      const Outcome outcome = state_->run(*statement, context);
      listener.on_outcome(outcome);
      worst = std::max(worst, outcome);
    }
  });
  return worst;
}

void Program::continue_from(const Program& earlier) {
  const Knowledge& known = earlier.state_->knowledge;
  if (&earlier == this || known.is_empty() || definitions_of(earlier) != definitions_of(*this)) return;
  on_deep_stack([&] { state_->knowledge.take_over(known); });
}

std::optional<std::string> Program::write(Format format, Listener& listener) const {
  const Completed* completed = state_->knowledge.completed.get();
  std::vector<std::string> comment;
  if (completed != nullptr) comment = {prover::verdict_line(completed->completion)};
  if (completed != nullptr && completed->options.order) comment.push_back("order " + *completed->options.order);
  const Sources& sources = state_->loaded.sources;
  Written written =
      valley::write(state_->current(), sources, kWrittenFormats.at(static_cast<std::size_t>(format)), comment);
  for (const Diagnostic& diagnostic : written.diagnostics) listener.on_message(message_of(diagnostic, sources));
  if (has_errors(written.diagnostics)) return std::nullopt;
  return std::move(written.text);
}

std::vector<std::string> Program::files() const {
  std::vector<std::string> names;
  for (std::uint32_t file = 0; file < state_->loaded.sources.size(); ++file)
    names.push_back(state_->loaded.sources.name(file));
  return names;
}

std::string Program::definitions(std::size_t source) const {
  std::string text(this->text(source));
  for (const Statement& statement : state_->loaded.program->statements) {
    // The conjecture of a TPTP problem declares symbols too.
    if (statement.span.file != source || (statement.negation && source == 0)) continue;
    const auto is_not_break = [](char byte) { return byte != '\n'; };
    std::replace_if(text.begin() + statement.span.begin, text.begin() + statement.span.end, is_not_break, ' ');
  }
  return text;
}

std::string_view Program::text(std::size_t source) const {
  if (source >= state_->loaded.sources.size()) throw std::out_of_range("the program has no such source");
  return state_->loaded.sources.text(static_cast<std::uint32_t>(source));
}

std::vector<Source> Program::imports() const {
  std::vector<Source> imported;
  const Sources& sources = state_->loaded.sources;
  for (auto file = static_cast<std::uint32_t>(state_->source_count); file < sources.size(); ++file) {
    if (!state_->loaded.program->is_standard(Span{file}))
      imported.push_back({sources.name(file), std::string(text(file))});
  }
  return imported;
}

bool Program::is_foreign() const { return state_->is_foreign; }

std::optional<Typing> Program::type_of(std::size_t index) const {
  const Statement& statement = *state_->statements.at(index);
  std::optional<Typing> typing;
  if (statement.kind == Statement::Kind::Eval)
    on_deep_stack([&] { typing = typing_of(*state_->loaded.program, statement); });
  return typing;
}

std::vector<std::string> Program::names() const { return names_in(*state_->loaded.program); }

std::vector<Definition> Program::describe(std::string_view name, const Settings& settings, Listener& listener) {
  std::vector<Definition> found;
  on_deep_stack([&] {
    restore_completion({}, state_->context_for(settings, listener));
    found = definitions_named(name, state_->current(), *state_->loaded.program, state_->loaded.sources);
  });
  return found;
}

}  // namespace valley::api
