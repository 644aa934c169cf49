#include "interp/api/valley.hpp"

#include <algorithm>
#include <span>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "interp/api/execution.hpp"
#include "interp/rewrite/overlap_warnings.hpp"
#include "lang/formats/load.hpp"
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

Diagnostic unused_equations_warning(const valley::Program& program) {
  const bool several = program.equations.size() > 1;
  return {Severity::Warning,
          program.equations.front().span,
          several ? "`eval` and `solve` do not use equations, of which this is the first"
                  : "`eval` and `solve` do not use this equation",
          {"an equation has no direction; for a rule write `->`, and for a goal `=?`"}};
}

}  // namespace

std::string_view version() { return VALLEY_VERSION; }

Source read_source(const std::string& path) {
  std::error_code error;
  std::string text = read_file(path, error);
  if (error) throw std::system_error(error, "cannot read `" + path + "`");
  return {path, std::move(text)};
}

bool is_unfinished(std::string_view text) { return valley::is_unfinished(text); }

struct Settings::Values {
  Options options;
};

Settings& Settings::set(std::string_view option, std::string_view value) {
  Values values = values_ ? *values_ : Values();
  if (const auto fault = parse_option(option, value, values.options)) throw std::invalid_argument(*fault);
  values_ = std::make_shared<const Values>(values);
  return *this;
}

Settings& Settings::interrupt_by(std::atomic<bool>& flag) {
  interrupt_ = &flag;
  return *this;
}

struct Program::State {
  explicit State(Loaded from) : loaded(std::move(from)), engines(*loaded.program) {}

  void warn_of_equations(Listener& listener) {
    if (loaded.program->equations.empty() || std::exchange(warned_of_equations, true)) return;
    listener.on_message(message_of(unused_equations_warning(*loaded.program), loaded.sources));
  }

  Loaded loaded;
  Engines engines;
  /// Those to be run.
  std::vector<const Statement*> statements;
  bool warned_of_equations = false;
};

std::optional<Program> Program::load(std::vector<Source> sources, Listener& listener) {
  std::vector<Input> inputs;
  for (Source& source : sources) inputs.push_back({source.name, std::move(source.text), source.bare_terms});
  Loaded loaded;
  on_deep_stack([&] { loaded = load_with_warnings(inputs); });
  for (const Diagnostic& diagnostic : loaded.diagnostics) listener.on_message(message_of(diagnostic, loaded.sources));
  if (!loaded.program) return std::nullopt;

  auto state = std::make_unique<State>(std::move(loaded));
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

std::size_t Program::statement_count() const { return state_->statements.size(); }

Outcome Program::run(const Settings& settings, Listener& listener) {
  // Whoever runs equations alone may have meant one as a goal, and would otherwise hear nothing.
  if (statement_count() == 0) state_->warn_of_equations(listener);
  return run_range(0, statement_count(), settings, listener);
}

Outcome Program::run_statement(std::size_t index, const Settings& settings, Listener& listener) {
  if (index >= statement_count()) throw std::out_of_range("the program has no such statement");
  return run_range(index, index + 1, settings, listener);
}

Outcome Program::run_range(std::size_t first, std::size_t last, const Settings& settings, Listener& listener) {
  const Context context{.program = *state_->loaded.program,
                        .sources = state_->loaded.sources,
                        .engines = state_->engines,
                        .listener = listener,
                        .defaults = settings.values_ ? settings.values_->options : Options(),
                        .interrupt = settings.interrupt_};
  Outcome worst = Outcome::Success;
  on_deep_stack([&] {
    for (const Statement* statement : std::span(state_->statements).subspan(first, last - first)) {
      if (evaluates(*statement)) state_->warn_of_equations(listener);
      worst = std::max(worst, execute(*statement, context));
    }
  });
  return worst;
}

std::string Program::definitions(std::size_t source) const {
  if (source >= state_->loaded.sources.size()) throw std::out_of_range("the program has no such source");
  std::string text(state_->loaded.sources.text(static_cast<std::uint32_t>(source)));
  for (const Statement& statement : state_->loaded.program->statements) {
    if (statement.span.file != source) continue;
    const auto is_not_break = [](char byte) { return byte != '\n'; };
    std::replace_if(text.begin() + statement.span.begin, text.begin() + statement.span.end, is_not_break, ' ');
  }
  return text;
}

}  // namespace valley::api
