#include "lang/formats/phrase.hpp"

#include <fmt/core.h>

#include <tao/pegtl/parse.hpp>

#include "lang/formats/phrase_grammar.hpp"
#include "lang/syntax/nesting.hpp"
#include "lang/syntax/report.hpp"
#include "lang/syntax/syntax_error.hpp"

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

void Stack::check_chain() const {
  const Phrase& before = phrases[phrases.size() - 3];
  const Phrase& sign = phrases.back();
  if (sign.is(before.text) && (sign.is("|") || sign.is("&"))) return;
  fail(sign.span, fmt::format("{} after {} needs parentheses", quote(sign.text), quote(before.text)));
}

void Stack::fail_at_operand_limit() const {
  fail(phrases.back().span, "this list is too long", {fmt::format("the limit is {} arguments", kDeepestNesting)});
}

namespace {

template <typename Rule>
struct Control : peg::normal<Rule> {
  [[noreturn]] static void raise(const TextInput& input, const Stack& stack) {
    fail_expecting(Rule::kExpected, stack.file, stack.text, input.current());
  }
};

template <typename File>
void parse(Stack& stack) {
  TextInput input(stack.text.data(), stack.text.size(), "");
  peg::parse<File, peg::nothing, Control>(input, stack);
}

}  // namespace
}  // namespace phrases

void fail_expecting(std::string_view expected, std::uint32_t file, std::string_view text, const char* place) {
  const auto begin = static_cast<std::uint32_t>(place - text.data());
  const std::string_view rest = text.substr(begin);
  if (rest.empty()) {
    const auto end = static_cast<std::uint32_t>(text.find_last_not_of(" \t\n") + 1);
    fail({file, end, end}, fmt::format("expected {}, found the end of the text", expected));
  }
  if (const CodePoint next = first_code_point(rest); is_control(next.value) && next.value != '\n') {
    fail_at_control({file, begin, begin + static_cast<std::uint32_t>(next.length)}, next.value);
  }
  const std::string_view found = rest.substr(0, rest.find_first_of("(),") == 0 ? 1 : rest.find_first_of(" \t\n(),", 1));
  fail({file, begin, begin + static_cast<std::uint32_t>(found.size())},
       fmt::format("expected {}, found {}", expected, quote(found)));
}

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
