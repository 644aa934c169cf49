#include "lang/formats/rec.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <set>

#include "lang/formats/reading.hpp"
#include "lang/formats/rec_grammar.hpp"
#include "lang/formats/sorted_builder.hpp"
#include "lang/syntax/nesting.hpp"
#include "lang/syntax/syntax_error.hpp"

namespace valley {
namespace {

namespace fs = std::filesystem;
namespace peg = tao::pegtl;

constexpr std::size_t kBytesOfLongTerm = 32;
constexpr std::size_t kManyTerms = std::size_t{1} << 17U;

/// What the actions work on, within one file.
struct State {
  SortedBuilder& builder;
  std::uint32_t file;
  std::string_view text;
  /// The names, the path or the header of the current entry.
  std::vector<Lexeme> words{};
  Lexeme head{};

  Span span(const char* begin, const char* end) const {
    return {file, static_cast<std::uint32_t>(begin - text.data()), static_cast<std::uint32_t>(end - text.data())};
  }
  Lexeme word(const auto& match) const { return {match.string_view(), span(match.begin(), match.end())}; }
};

template <typename Rule>
struct Action : peg::nothing<Rule> {};

struct KeepWord {
  static void apply(const auto& match, State& state) { state.words.push_back(state.word(match)); }
};

template <Condition::Kind Kind>
struct AddCondition {
  static void apply0(State& state) { state.builder.add_condition(Kind); }
};

// clang-format off
template <> struct Action<rec::Name> : KeepWord {};
template <> struct Action<rec::Path> : KeepWord {};
template <> struct Action<rec::Header> : KeepWord {};
template <> struct Action<rec::Joinable> : AddCondition<Condition::Kind::Join> {};
template <> struct Action<rec::Different> : AddCondition<Condition::Kind::Differ> {};
// clang-format on

template <>
struct Action<rec::Head> {
  static void apply(const auto& match, State& state) { state.head = state.word(match); }
};

template <>
struct Action<rec::Atom> {
  static void apply0(State& state) { state.builder.add_atom(state.head); }
};

template <>
struct Action<rec::Open> {
  static void apply0(State& state) {
    check_depth();
    state.builder.open_term(state.head);
  }
};

template <>
struct Action<rec::Arguments> {
  static void apply0(State& state) { state.builder.close_term(); }
};

template <typename Rule>
struct Control : peg::normal<Rule> {
  [[noreturn]] static void raise(const TextInput& input, const State& state) {
    fail_expecting(Rule::kExpected, state.file, state.text, input.current());
  }
};

template <typename Rule>
bool take(TextInput& input, State& state) {
  return peg::parse<Rule, Action, Control, peg::apply_mode::action, peg::rewind_mode::required>(input, state);
}

/// The first end of a line at which the parentheses are balanced, or else that of the first line.
const char* end_of_faulty_entry(std::string_view rest) {
  std::ptrdiff_t depth = 0;
  for (const char& c : rest) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (c == '\n' && depth <= 0) return &c;
  }
  return rest.data() + std::min(rest.find('\n'), rest.size());
}

class Reader {
 public:
  Reader(Sources& sources, Program& program) : sources_(sources), program_(program), builder_(program) {}

  std::vector<Diagnostic> read(std::span<const Input> inputs) {
    for (const Input& input : inputs) sources_.add(input.name, input.bytes);
    read_entries(0);
    if (section_ != "END-SPEC" && report_.errors() == 0) {
      const auto end = static_cast<std::uint32_t>(sources_.text(0).find_last_not_of(" \t\n") + 1);
      report_.warn({0, end, end}, "the file has no `END-SPEC`", {"is it cut short?"});
    }
    builder_.check_sorts(report_);
    for (std::uint32_t file = 1; file < inputs.size() && report_.errors() == 0; ++file) {
      Reading reading{sources_, program_};
      report_.attempt({file}, [&] { read_statement(reading, file); });
    }
    return report_.take();
  }

 private:
  void read_entries(std::uint32_t file) {
    check_depth();
    if (!report_.attempt({file}, [&] { check_brackets(sources_.text(file), file); })) return;
    State state{builder_, file, sources_.text(file)};
    TextInput input(state.text.data(), state.text.size(), "");
    while (take<rec::Gap>(input, state) && !input.empty() && !report_.is_full() && !is_lost_) {
      const char* start = input.current();
      if (report_.attempt(state.span(start, start + 1), [&] { read_entry(input, state); })) continue;
      const char* resume = std::max(input.current(), end_of_faulty_entry({start, input.end()}));
      input.bump_in_this_line(static_cast<std::size_t>(resume - input.current()));
    }
  }

  void read_entry(TextInput& input, State& state) {
    state.words.clear();
    builder_.start_item();
    const char* start = input.current();
    if (take<rec::Header>(input, state)) {
      start_section(state.words[0]);
    } else if (take<rec::Include>(input, state)) {
      include(state.words[0].text, state.words[0].span, false);
    } else if (take<rec::Title>(input, state)) {
      for (const Lexeme& module : state.words) include(file_of_module(module.text), module.span, true);
    } else if (section_ == "EVAL" && take<rec::TermEntry>(input, state)) {
      builder_.add_evaluation(state.span(start, input.current()));
    } else if (section_ == "RULES" && take<rec::RuleEntry>(input, state)) {
      builder_.add_rule(state.span(start, input.current()));
    } else if (!read_declaration(input, state)) {
      is_lost_ = true;
      if (const char32_t c = input.peek_uint8(); c < ' ') fail_at_control(state.span(start, start + 1), c);
      fail(state.span(start, start + 1), "this stands outside any section",
           {"a REC file has `REC-SPEC name`, then SORTS, CONS, OPNS, VARS, RULES and EVAL, then `END-SPEC`"});
    }
  }

  bool read_declaration(TextInput& input, State& state) {
    const std::vector<Lexeme>& words = state.words;
    if (section_ == "SORTS" && take<rec::SortEntry>(input, state)) {
      builder_.declare_sort(words[0]);
    } else if ((section_ == "CONS" || section_ == "OPNS") && take<rec::OperationEntry>(input, state)) {
      builder_.declare_operation(words[0], std::span(words).subspan(1),
                                 section_ == "CONS" ? SymbolKind::Constructor : SymbolKind::Function);
    } else if (section_ == "VARS" && take<rec::VariableEntry>(input, state)) {
      for (const Lexeme& name : std::span(words).first(words.size() - 1)) builder_.declare_variable(name, words.back());
    } else {
      return false;
    }
    return true;
  }

  void start_section(Lexeme header) {
    section_ = header.text;
    if (section_ != "META") return;
    is_lost_ = true;
    fail(header.span, "a `META` section is a script that writes terms, and Valley does not run it",
         {"put the terms that it writes in its place"});
  }

  static std::string file_of_module(std::string_view module) {
    std::string name(module);
    for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return name + ".rec";
  }

  void include(std::string_view name, Span use, bool once) {
    // Without the file, everything that it declares would be one more error.
    is_lost_ = true;
    const fs::path folder = fs::path(sources_.name(use.file)).parent_path();
    std::error_code error;
    const fs::path path = fs::exists(folder / name, error) ? folder / name : folder / ".." / "REC-LIB" / name;
    std::string bytes = read_file(path.string(), error);
    if (error) {
      fail(use, fmt::format("cannot read {}: {}", quote(name), error.message()),
           {"it is looked for beside this file, and then in `../REC-LIB`"});
    }
    const fs::path identity = fs::canonical(path, error);
    if (!being_read_.insert(identity).second) fail(use, fmt::format("{} includes itself", quote(name)));
    is_lost_ = false;
    if (seen_.insert(identity).second || !once) read_entries(sources_.add(path.string(), std::move(bytes)));
    being_read_.erase(identity);
  }

  Sources& sources_;
  Program& program_;
  SortedBuilder builder_;
  Report report_;
  std::string_view section_;
  /// Set by a fault after which reading on would only add noise.
  bool is_lost_ = false;
  std::set<fs::path> being_read_;
  std::set<fs::path> seen_;
};

}  // namespace

Loaded load_rec(std::span<const Input> inputs) {
  Loaded loaded{.program = std::make_unique<Program>()};
  loaded.program->notation = Notation::Prefix;
  // Most large files are a term a line, and growing the list of them would take a fifth of the time.
  loaded.program->statements.reserve(std::min(inputs[0].bytes.size() / kBytesOfLongTerm, kManyTerms));
  on_deep_stack([&] { loaded.diagnostics = Reader(loaded.sources, *loaded.program).read(inputs); });
  if (has_errors(loaded.diagnostics)) loaded.program.reset();
  return loaded;
}

}  // namespace valley
