#include "lang/formats/phrase.hpp"

#include <fmt/core.h>

#include <tao/pegtl/parse.hpp>

#include "lang/formats/phrase_grammar.hpp"
#include "lang/syntax/nesting.hpp"
#include "lang/syntax/report.hpp"

namespace valley {
namespace phrases {

Span Stack::span(std::string_view part) const {
  const auto begin = static_cast<std::uint32_t>(part.data() - text.data());
  return {file, begin, begin + static_cast<std::uint32_t>(part.size())};
}

void Stack::reduce(Phrase::Kind kind, std::size_t height, std::string_view matched) {
  if (kind == Infix && phrases.size() == height + 1) return;
  Phrase phrase{.kind = kind, .span = span(matched)};
  if (phrase.is_name()) {
    phrase.text = kind == Word ? matched : matched.substr(1, matched.size() - 2);
  } else {
    phrase.parts = arena.copy<Phrase>(std::span(phrases).subspan(height));
  }
  phrases.resize(height);
  phrases.push_back(phrase);
}

namespace {

[[noreturn]] void unexpected(const TextInput& input, const Stack& stack, std::string_view expected) {
  const std::string_view rest(input.current(), input.size());
  if (rest.empty()) {
    const std::string_view end = stack.text.substr(stack.text.find_last_not_of(" \t\n") + 1, 0);
    fail(stack.span(end), fmt::format("expected {}, found the end of the text", expected));
  }
  const std::string_view found = rest.substr(0, rest.find_first_of("(),") == 0 ? 1 : rest.find_first_of(" \t\n(),", 1));
  fail(stack.span(found), fmt::format("expected {}, found {}", expected, quote(found)));
}

template <typename Rule>
struct Control : peg::normal<Rule> {
  [[noreturn]] static void raise(const TextInput& input, const Stack& stack) {
    unexpected(input, stack, Rule::kExpected);
  }
};

template <typename File>
void parse(Stack& stack) {
  TextInput input(stack.text.data(), stack.text.size(), "");
  peg::parse<File, peg::nothing, Control>(input, stack);
}

}  // namespace
}  // namespace phrases

std::span<const Phrase> parse_phrases(Grammar grammar, const Sources& sources, std::uint32_t file, Arena& arena) {
  using namespace phrases;
  check_brackets(sources.text(file), file);
  Stack stack{file, sources.text(file), arena};
  switch (grammar) {
    case Grammar::Trs: parse<trs::File>(stack); break;
    case Grammar::SExpressions: parse<s_expressions::File>(stack); break;
    case Grammar::Smt: parse<smt::File>(stack); break;
    case Grammar::Tptp: parse<tptp::File>(stack); break;
    case Grammar::Statement: parse<statement::File>(stack); break;
  }
  return arena.copy<Phrase>(stack.phrases);
}

}  // namespace valley
