#include "lang/program/load.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "lang/program/module.hpp"
#include "lang/program/standard_modules.hpp"
#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

namespace fs = std::filesystem;

/// The same for every way to name one file.
std::string identity_of(const fs::path& path) {
  std::error_code error;
  const fs::path canonical = fs::canonical(path, error);
  return (error ? path : canonical).string();
}

/// For a file that was looked for at `path`, and cannot be read.
std::string advice_on_import(const std::string& written, const fs::path& path) {
  std::error_code ignored;
  if (fs::exists(path.string() + ".vly", ignored)) return fmt::format("did you mean `{}.vly`?", written);
  for (const StandardModule& module : standard_modules()) {
    if (written == module.name || written == fmt::format("{}.vly", module.name))
      return fmt::format("the standard module is imported without quotes: `import {}`", module.name);
  }
  return "a file is looked for beside the one that imports it";
}

/// Follows imports, and reads each module once.
class Loader {
 public:
  Loader(Sources& sources, Program& program) : context_{sources, program} {}

  std::vector<Diagnostic> load(std::span<const Input> inputs) {
    for (const Input& input : inputs) {
      for (const Input& known : input.imports) read_before_.emplace(known.name, &known);
    }
    Scope scope;
    ModuleReader reader(context_, scope);
    for (const Input& input : inputs) reader.add_file(context_.sources.add(input.name, input.bytes), input);
    context_.report.attempt({}, [&] {
      prelude_ = standard_module("prelude", {});
      if (!inputs.empty() && !inputs[0].bare_terms) modules_[identity_of(inputs[0].name)].state = State::Reading;
      if (read(reader, scope, true)) adapt_symbols_to(scope);
    });
    return context_.report.take();
  }

 private:
  enum class State : std::uint8_t { Unread, Reading, Read, Faulty };

  struct Module {
    State state = State::Unread;
    Scope scope;
  };

  /// A module that lacks a file or an import is not read, since its every use of them would be one more error.
  bool read(ModuleReader& reader, Scope& scope, bool is_main) {
    check_depth();
    if (!reader.has_all_files()) return false;
    const std::size_t errors_before = context_.report.errors();
    if (prelude_ == nullptr) {
      reader.adopt_builtins();
    } else {
      scope.import(*prelude_, Distance::Prelude, context_.arena);
    }
    bool has_imports = true;
    for (const Syntax* name : reader.imports()) {
      const Scope* imported = nullptr;
      context_.report.attempt(name->span, [&] {
        imported = name->form == Form::Name ? standard_module(name->text, name->span) : file_module(*name);
      });
      if (imported != nullptr && imported != prelude_) scope.import(*imported, Distance::Imported, context_.arena);
      has_imports = has_imports && imported != nullptr;
    }
    if (!has_imports || context_.report.errors() > errors_before) return false;
    reader.read(is_main);
    return context_.report.errors() == errors_before;
  }

  /// Null if it has errors.
  const Scope* read_once(const std::string& identity, std::string_view name, const Input& input, Span use) {
    Module& module = modules_[identity];
    if (module.state == State::Reading) {
      fail(use, fmt::format("{} imports itself, by way of this import", quote(input.name)),
           {"move what both files need into a third"});
    }
    if (module.state == State::Unread) {
      module.state = State::Reading;
      module.scope.module = context_.arena.keep(name);
      ModuleReader reader(context_, module.scope);
      const std::uint32_t file = context_.sources.add(input.name, input.bytes);
      if (identity.starts_with('<')) context_.program.standard_files.push_back(file);
      reader.add_file(file, input);
      module.state = read(reader, module.scope, false) ? State::Read : State::Faulty;
    }
    return module.state == State::Read ? &module.scope : nullptr;
  }

  const Scope* standard_module(std::string_view name, Span use) {
    std::vector<std::string> known;
    Speller speller(name);
    for (const StandardModule& module : standard_modules()) {
      if (module.name == name) {
        const std::string label = fmt::format("<{}>", name);
        return read_once(label, name, {label, std::string(module.text)}, use);
      }
      known.push_back(quote(module.name));
      speller.consider(module.name);
    }
    Notes notes = speller.suggestion();
    if (notes.empty()) notes = {fmt::format("there are {}", fmt::join(known, ", "))};
    notes.push_back(fmt::format("a file is imported by its name in quotes: `import \"{}.vly\"`", name));
    fail(use, fmt::format("there is no standard module {}", quote(name)), notes);
  }

  const Scope* file_module(const Syntax& literal) {
    std::string written;
    for (const char32_t c : unescape(literal.text, literal.span)) append_utf8(written, c);
    const fs::path path = fs::path(context_.sources.name(literal.span.file)).parent_path() / written;
    std::error_code error;
    const auto known = read_before_.find(path.string());
    const Input input = known != read_before_.end() ? *known->second : Input{path, read_file(path.string(), error)};
    if (error) {
      fail(literal.span, fmt::format("cannot read `{}`: {}", input.name, error.message()),
           {advice_on_import(written, path)});
    }
    return read_once(identity_of(path), path.stem().string(), input, literal.span);
  }

  /// Results are to read back in the main module, so symbols take their fixities and qualifiers from there.
  void adapt_symbols_to(const Scope& main) {
    for (const auto& [identity, module] : modules_) {
      for (const auto& [name, meaning] : module.scope.values.all()) {
        if (meaning.distance != Distance::Own || name == kNegationName) continue;
        Symbol& symbol = context_.program.signature[meaning.symbol];
        if (!main.values.means(name, meaning.symbol)) {
          symbol.qualifier = module.scope.module;
        } else if (symbol.fixity) {
          symbol.fixity = main.operators.fixity(name);
        }
      }
    }
  }

  Context context_;
  std::map<std::string, Module> modules_;
  std::map<std::string, const Input*> read_before_;
  const Scope* prelude_ = nullptr;
};

}  // namespace

Loaded load_valley(std::span<const Input> inputs) {
  Loaded loaded{.program = std::make_unique<Program>()};
  on_deep_stack([&] { loaded.diagnostics = Loader(loaded.sources, *loaded.program).load(inputs); });
  if (has_errors(loaded.diagnostics)) loaded.program.reset();
  return loaded;
}

bool is_unfinished(std::string_view text) {
  std::vector<Token> tokens = tokenize(text, 0);
  return needs_more(tokens);
}

}  // namespace valley
