#include "lang/formats/write.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "lang/formats/writing.hpp"
#include "lang/program/axioms.hpp"
#include "lang/syntax/unicode.hpp"

namespace valley {
namespace {

/// Shared terms can be exponentially longer as text, and no file of more symbols than this would load.
constexpr std::uint64_t kMostSymbols = std::uint64_t{1} << 28U;

constexpr auto kSignNames = std::to_array<std::pair<char, std::string_view>>(
    {{'+', "plus"},    {'-', "minus"},  {'*', "times"},   {'/', "over"},  {'\\', "under"}, {'.', "dot"},
     {':', "cons"},    {'@', "at"},     {'#', "hash"},    {'<', "less"},  {'>', "more"},   {'=', "equal"},
     {'!', "not"},     {'&', "and"},    {'|', "or"},      {'^', "power"}, {'?', "query"},  {'~', "tilde"},
     {'%', "percent"}, {'$', "dollar"}, {'\'', "_prime"}, {'[', "nil"},   {']', ""},       {' ', "_"}});

void check_size(const Program& program) {
  std::uint64_t size = 0;
  for (const std::vector<Rule>* rules : {&program.rules(), &program.equations}) {
    for (const Rule& rule : *rules) {
      for (const Term term : terms_of(rule)) size += term.size();
      if (size > kMostSymbols) fail(rule.span, "the rules are too large to be written out");
    }
  }
}

/// Valley's names and types allow for more slips than a writer can foresee, so it reads what it has written.
void check_that_it_loads(const std::string& text) {
  const Input input{"<written>", text};
  const Loaded loaded = load_valley({&input, 1});
  if (loaded.program) return;
  const Diagnostic& fault = *std::ranges::find(loaded.diagnostics, Severity::Error, &Diagnostic::severity);
  fail({}, "this cannot be written in Valley's own language",
       {fault.message, "in " + quote(loaded.sources.text(loaded.sources.line_of(fault.span)))});
}

}  // namespace

void Writing::write_comment(std::string_view opening) {
  for (std::string line : comment) {
    std::ranges::replace(line, '\n', ' ');
    text += fmt::format("{} {}\n", opening, line);
  }
}

std::string Namer::take(const std::string& wanted) {
  std::string name = wanted;
  while (is_taken(name)) name = fmt::format("{}_{}", wanted, ++uses_[wanted]);
  uses_.emplace(name, 0);
  return name;
}

std::string spelt_out(std::string_view name) {
  std::string word;
  while (!name.empty()) {
    const CodePoint next = first_code_point(name);
    const auto* const sign = std::ranges::find(kSignNames, name[0], [](const auto& entry) { return entry.first; });
    if (next.length == 1 && (std::isalnum(name[0]) != 0 || name[0] == '_')) {
      word += name[0];
    } else {
      word += sign != kSignNames.end() ? std::string(sign->second)
                                       : fmt::format("u{:x}", static_cast<std::uint32_t>(next.value));
    }
    name.remove_prefix(std::max<std::size_t>(next.length, 1));
  }
  if (word.empty() || word[0] == '_') return 'v' + word.substr(word == "_" ? 1 : 0);
  return std::isdigit(word[0]) != 0 ? 'n' + word : word;
}

Written write(const Program& program, const Sources& sources, Format format, std::span<const std::string> comment) {
  Writing writing{program, sources, comment};
  on_deep_stack([&] {
    writing.report.attempt({}, [&] {
      check_size(program);
      switch (format) {
        case Format::Trs: return write_trs(writing);
        case Format::Ari: return write_ari(writing);
        case Format::Tptp: return write_tptp(writing);
        case Format::Maude: return write_maude(writing);
        case Format::Valley: write_valley(writing); return check_that_it_loads(writing.text);
        default: fail({}, "Valley does not write this format");
      }
    });
  });
  if (writing.report.errors() > 0) writing.text.clear();
  return {std::move(writing.text), writing.report.take()};
}

}  // namespace valley
