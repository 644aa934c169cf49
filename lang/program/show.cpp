#include "lang/program/show.hpp"

#include <fmt/format.h>

#include "lang/program/families.hpp"
#include "lang/program/printers.hpp"
#include "lang/syntax/token.hpp"
#include "lang/syntax/unicode.hpp"
#include "lang/term/integer.hpp"

namespace valley {
namespace {

/// A type can be exponentially larger than the text that gave rise to it.
constexpr std::size_t kLongType = 300;

void print(const Program& program, Term term, std::span<const Variable> variables, Output& output) {
  (program.notation == Notation::Valley ? print_valley : print_prefix)(program, term, variables, output);
  output.flush();
}

std::string show_sides(const Program& program, Term left, std::string_view sign, Term right,
                       std::span<const Variable> variables) {
  return fmt::format("{} {} {}", show(program, left, variables), sign, show(program, right, variables));
}

std::string show_clause(const Program& program, const Rule& rule, std::string_view sign) {
  std::string text = show_sides(program, rule.left, sign, rule.right, rule.variables);
  for (const Condition& condition : rule.conditions) {
    text += &condition == rule.conditions.data() ? " if " : ", ";
    text += show_condition(program, condition, rule.variables);
  }
  return rule.otherwise ? text + " otherwise" : text;
}

void append_type(const Signature& signature, Term type, bool nested, std::string& text) {
  if (text.size() > kLongType) return;
  if (type.is_variable()) {
    text += static_cast<char>('a' + type.variable() % 26);
    if (type.variable() >= 26) text += fmt::to_string(type.variable() / 26);
    return;
  }
  const Symbol& symbol = signature[type.symbol()];
  const bool is_function = symbol.name == kFunctionTypeName;
  const bool bracketed = is_function ? nested : type.arity() > 0 || symbol.origin == Origin::Tuple;
  if (!symbol.qualifier.empty()) text += symbol.qualifier + '.';
  if (!is_function && symbol.origin != Origin::Tuple) text += symbol.name;
  if (bracketed) text += '(';
  for (std::size_t i = 0; i < type.arity() && text.size() <= kLongType; ++i) {
    if (i > 0) text += is_function && i + 1 == type.arity() ? " -> " : ", ";
    append_type(signature, type[i], true, text);
  }
  if (bracketed && text.size() <= kLongType) text += ')';
}

}  // namespace

std::optional<Tower> tower_of_numeral(const Signature& signature, Term term) {
  if (!term.is(builtin::kNumeral) || !term[0].is_integer() || !term[1].is_application()) return std::nullopt;
  const auto peano = signature.peano(term[1].symbol());
  if (!peano || term[1].arity() > 0) return std::nullopt;
  // No one waits for the end of a tower that is taller than a word can count.
  const auto words = term[0].magnitude();
  return Tower{peano->successor, words.empty() ? 0 : words.size() == 1 ? words[0] : UINT64_MAX, term[1]};
}

void print_literal(Term literal, Output& output) {
  if (literal.is_character()) {
    output.write('\'');
    print_escaped(literal.character(), '\'', output);
    output.write('\'');
  } else if (literal.magnitude().size() > 1) {
    output.write(integer_value(literal).get_str());
  } else {
    if (literal.is_negative()) output.write('-');
    const fmt::format_int digits(literal.magnitude().empty() ? 0 : literal.magnitude()[0]);
    output.write({digits.data(), digits.size()});
  }
}

void print_escaped(char32_t character, char quote, Output& output) {
  std::string text;
  switch (character) {
    case '\n': return output.write("\\n");
    case '\t': return output.write("\\t");
    case '\r': return output.write("\\r");
    case '\0': return output.write("\\0");
    default:
      if (is_control(character)) return output.write(fmt::format("\\u{{{:x}}}", static_cast<std::uint32_t>(character)));
      if (character == '\\' || character == static_cast<char32_t>(quote)) text += '\\';
      append_utf8(text, character);
      output.write(text);
  }
}

void show(const Program& program, Term term, std::span<const Variable> variables, const Sink& sink) {
  Output output(sink);
  print(program, term, variables, output);
}

std::string show(const Program& program, Term term, std::span<const Variable> variables) {
  std::string text;
  show(program, term, variables, [&](std::string_view piece) { text += piece; });
  return text;
}

std::string show_briefly(const Program& program, Term term, std::span<const Variable> variables, std::size_t limit) {
  struct Enough : std::exception {};
  std::string text;
  const Sink sink = [&](std::string_view piece) {
    if ((text += piece).size() > limit) throw Enough();
  };
  try {
    Output output(sink, limit + 1);
    print(program, term, variables, output);
  } catch (const Enough&) {
    while (limit > 0 && is_continuation_byte(text[limit])) --limit;
    return text.substr(0, limit) + "...";
  }
  return text;
}

std::string show_condition(const Program& program, const Condition& condition, std::span<const Variable> variables) {
  const bool is_join = condition.kind == Condition::Kind::Join;
  if (is_join && condition.right.is(builtin::kTrue)) return show(program, condition.left, variables);
  const std::string_view sign = is_join ? "=" : condition.kind == Condition::Kind::Match ? "<-" : "!=";
  return show_sides(program, condition.left, sign, condition.right, variables);
}

std::string show_goal(const Program& program, const Condition& goal, std::span<const Variable> variables) {
  if (goal.right.is(builtin::kTrue)) return show(program, goal.left, variables);
  return show_sides(program, goal.left, "=?", goal.right, variables);
}

std::string show_rule(const Program& program, const Rule& rule) { return show_clause(program, rule, "->"); }

std::string show_equation(const Program& program, const Rule& equation) { return show_clause(program, equation, "="); }

std::string show_name(const Program& program, SymbolId symbol) {
  const bool is_closure = program.signature[symbol].kind == SymbolKind::Closure;
  const Symbol& named = program.signature[is_closure ? program.signature[symbol].target : symbol];
  const std::string& name = named.name;
  if (program.notation == Notation::Prefix || symbol == builtin::kNil || named.origin != Origin::Declared) return name;
  const std::string qualifier = named.qualifier.empty() ? "" : named.qualifier + '.';
  if (is_plain_name(name) || (named.arity == 0 && is_numeral_name(name))) return qualifier + name;
  return is_operator_name(name) ? fmt::format("({}{})", qualifier, name) : fmt::format("`{}{}`", qualifier, name);
}

std::string show_type(const Signature& signature, Term type) {
  std::string text;
  append_type(signature, type, false, text);
  return text.size() > kLongType ? text + "..." : text;
}

}  // namespace valley
