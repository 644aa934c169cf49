#include "tests/fuzz/harness.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "interp/order/bad_order.hpp"
#include "interp/order/specification.hpp"
#include "lang/formats/write.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/encoding.hpp"
#include "lang/syntax/parser.hpp"
#include "lang/syntax/report.hpp"

namespace valley::fuzz {
namespace {

/// A few bytes can stand for a vast term, as a numeral does. Printing those would only slow the search down.
constexpr std::uint32_t kLargestPrinted = 200;

constexpr auto kWritten = std::to_array<std::pair<Format, std::string_view>>({{Format::Valley, "written.vly"},
                                                                              {Format::Trs, "written.trs"},
                                                                              {Format::Ari, "written.ari"},
                                                                              {Format::Tptp, "written.p"},
                                                                              {Format::Maude, ""}});

void demand(bool holds, const std::string& fault) {
  if (!holds) throw std::logic_error(fault);
}

/// A fuzzer must not wander into the machine's files, so an input that could name a path is passed over.
bool could_name_a_path(const Input& input) {
  const std::string text = decode(input.bytes);
  const std::size_t keyword = std::min(text.find("import"), text.find("include"));
  return text.find('/', keyword) != std::string::npos || text.find("\\u", keyword) != std::string::npos;
}

std::string rendered(std::span<const Diagnostic> diagnostics, const Sources& sources) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) {
    const Span span = diagnostic.span;
    demand(span.file < sources.size() && span.begin <= span.end && span.end <= sources.text(span.file).size(),
           "this message is about no place: " + diagnostic.message);
    text += render(diagnostic, sources);
  }
  return text;
}

/// Tells whether all its rules are small.
bool print_all(const Program& program) {
  bool are_small = true;
  const auto print = [&](const auto& item) {
    for (const Term term : terms_of(item)) {
      are_small = are_small && term.size() <= kLargestPrinted;
      if (!program.is_standard(item.span)) show_briefly(program, term, item.variables);
    }
  };
  std::ranges::for_each(program.rules(), print);
  std::ranges::for_each(program.equations, print);
  std::ranges::for_each(program.statements, print);
  return are_small;
}

void write_and_load_again(const Loaded& loaded) {
  for (const auto& [format, name] : kWritten) {
    const Written written = write(*loaded.program, loaded.sources, format);
    rendered(written.diagnostics, loaded.sources);
    // The writer of Valley's own language has loaded its text already.
    if (has_errors(written.diagnostics) || format == Format::Valley || name.empty()) continue;
    const Input input{std::string(name), written.text};
    const Loaded again = load({&input, 1});
    demand(again.program != nullptr, written.text + rendered(again.diagnostics, again.sources));
  }
}

bool read_as(std::string name, std::string_view bytes) {
  const std::size_t cut = bytes.find('\f');
  std::vector<Input> inputs{{std::move(name), std::string(bytes.substr(0, cut))}};
  if (cut != std::string_view::npos) inputs.push_back({"<-e 1>", std::string(bytes.substr(cut + 1)), true});
  if (std::ranges::any_of(inputs, could_name_a_path)) return false;

  const Loaded loaded = load(inputs);
  const std::string messages = rendered(loaded.diagnostics, loaded.sources);
  demand(has_errors(loaded.diagnostics) == (loaded.program == nullptr), "a program or an error is due:\n" + messages);
  if (loaded.program && print_all(*loaded.program)) write_and_load_again(loaded);
  return loaded.program != nullptr;
}

/// Valley's lexer and grammar alone, which without the prelude get a hundred times the runs.
bool read_syntax(std::string_view bytes) {
  Sources sources;
  const std::uint32_t file = sources.add("input.vly", std::string(bytes));
  std::vector<Token> tokens = tokenize(sources.text(file), file);
  Operators operators;
  for (const std::string_view name : {"+", "-", "*", "?", "⊕"}) operators.add(name);
  operators.set_fixity(":", {Associativity::Right, 5});
  operators.set_fixity("==", {Associativity::None, 4});
  operators.add_module("m");
  Arena arena;
  Report report;
  for (const auto item : split_items(tokens)) {
    operators.learn_from(item);
    report.attempt({}, [&] { parse_item({item, /*bare_term=*/true}, operators, sources, arena); });
  }
  const bool is_whole = !is_unfinished(sources.text(file));
  return rendered(report.take(), sources).empty() && is_whole;
}

/// Over a constant, a unary and a binary symbol, a commutative one and two that are AC.
bool read_order(std::string_view text) {
  constexpr std::string_view kNames = "eifc+*";
  const auto find = [&](std::string_view name) {
    if (name.size() == 3 && name[0] == '(') name = name.substr(1, 1);
    const std::size_t place = name.size() == 1 ? kNames.find(name[0]) : std::string_view::npos;
    if (place == std::string_view::npos) throw BadOrder("there is no such symbol");
    const Theory theory = place == 3 ? Theory::Commutative : Theory::AssociativeCommutative;
    return order::Given{.letter = static_cast<order::Letter>(place + 1),
                        .arity = static_cast<std::uint32_t>(std::min<std::size_t>(place, 2)),
                        .theory = place < 3 ? Theory::Free : theory};
  };
  try {
    demand(order::parse_order(text, find).letters.size() <= kNames.size(), "a symbol stands twice");
    return true;
  } catch (const BadOrder&) {
    return false;
  }
}

constexpr auto kHarnesses = std::to_array<Harness>({
    {"valley", [](std::string_view input) { return read_as("input.vly", input); }},
    {"syntax", read_syntax},
    {"rec", [](std::string_view input) { return read_as("input.rec", input); }},
    {"trs", [](std::string_view input) { return read_as("input.trs", input); }},
    {"ari", [](std::string_view input) { return read_as("input.ari", input); }},
    {"tptp", [](std::string_view input) { return read_as("input.p", input); }},
    {"tip", [](std::string_view input) { return read_as("input.smt2", input); }},
    {"order", read_order},
});

}  // namespace

std::span<const Harness> harnesses() { return kHarnesses; }

}  // namespace valley::fuzz
