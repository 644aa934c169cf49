#include "lang/formats/tip_terms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "lang/term/integer.hpp"
#include "lang/term/subterms.hpp"

namespace valley::tip {
namespace {

struct Operation {
  std::string_view word;
  SymbolId symbol;
};

constexpr auto kRelations = std::to_array<Operation>({{"=", builtin::kEqual},
                                                      {"distinct", builtin::kNotEqual},
                                                      {"<", builtin::kLess},
                                                      {"<=", builtin::kLessEqual},
                                                      {">", builtin::kGreater},
                                                      {">=", builtin::kGreaterEqual}});

constexpr auto kOperations = std::to_array<Operation>({{"+", builtin::kAdd},
                                                       {"-", builtin::kSubtract},
                                                       {"*", builtin::kMultiply},
                                                       {"div", builtin::kDivide},
                                                       {"mod", builtin::kModulo}});

constexpr auto kOtherWords =
    std::to_array<std::string_view>({"/", "to_real", "to_int", "is_int", "select", "store", "case", "rem"});

/// `distinct` compares each pair.
constexpr std::size_t kMostDistinct = 1000;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace

std::vector<Typed> Translator::bind(const Phrase& declarations) {
  std::vector<Typed> bound;
  for (const Phrase& declaration : parts_of(declarations, std::nullopt, "((name sort) ...)")) {
    const auto parts = parts_of(declaration, 2, "(name sort)");
    bound.push_back(new_variable(name_of(parts[0]), scope_.type(parts[1], parameters_)));
    in_reach_[parts[0].text].push_back(bound.back());
  }
  return bound;
}

void Translator::unbind(const Phrase& declarations) {
  for (const Phrase& declaration : declarations.parts) in_reach_[declaration[0].text].pop_back();
}

bool Translator::applies(const Phrase& phrase, std::string_view word, std::size_t count) {
  return phrase.parts.size() > count && phrase[0].is(word) && !scope_.find(phrase[0]);
}

Typed Translator::expression(const Phrase& phrase, Term expected) {
  check_depth();
  const Typed typed = translate(phrase);
  expect(phrase, typed.type, expected);
  return typed;
}

Typed Translator::translate(const Phrase& phrase) {
  if (phrase.is_name()) return name(phrase);
  if (phrase.parts.empty()) fail(phrase.span, "expected an expression");
  const Phrase& head = phrase[0];
  if (head.is("_") || head.is("as")) return call(phrase, {});
  if (head.kind != Phrase::Kind::Word || scope_.find(head)) return call(head, phrase.arguments());
  if (head.is("match")) return lift_match(phrase);
  if (head.is("ite")) return lift_if(phrase);
  if (head.is("let")) return lift_let(phrase);
  if (head.is("lambda")) return lift_lambda(phrase);
  if (head.is("forall") || head.is("exists")) return lift_quantifier(phrase);
  if (applies(phrase, "!")) return expression(phrase[1]);
  if (applies(phrase, "@", 2)) return apply(phrase);
  if (head.is("not") || head.is("and") || head.is("or") || head.is("=>") || head.is("xor")) return logic(phrase);
  if (head.is("abs") || std::ranges::count(kOperations, head.text, &Operation::word) > 0) return arithmetic(phrase);
  const auto* const relation = std::ranges::find(kRelations, head.text, &Operation::word);
  if (relation != kRelations.end()) return comparison(phrase, relation->symbol);
  if (std::ranges::count(kOtherWords, head.text) > 0) fail(head.span, quote(head.text) + " is not supported");
  return call(head, phrase.arguments());
}

Typed Translator::name(const Phrase& phrase) {
  if (const auto bound = in_reach_.find(phrase.text); bound != in_reach_.end() && !bound->second.empty()) {
    return {matched_.resolve(terms_, bound->second.back().term), bound->second.back().type};
  }
  const char first = phrase.kind == Phrase::Kind::Word ? phrase.text[0] : ' ';
  if (!is_digit(first) && first != '#' && first != '"') return call(phrase, {});
  if (!std::ranges::all_of(phrase.text, is_digit)) {
    fail(phrase.span, fmt::format("the literal {} is not supported", quote(phrase.text)),
         {"Valley reads integers, and no reals, bit vectors or strings"});
  }
  return {integer_term(terms_, mpz_class(std::string(phrase.text), 10)), terms_.apply(builtin::kInt)};
}

/// The symbol of `f`, `(_ f sort ...)`, `(as f sort)` or `(_ is constructor)`, and what that says of its parameters.
SymbolId Translator::instance(const Phrase& head, Substitution& types) {
  if (head.is_name()) return scope_.function(head);
  if (head.parts.size() < 2 || (!head[0].is("_") && !head[0].is("as"))) fail(head.span, "expected a function's name");
  if (head[0].is("as")) {
    const SymbolId symbol = scope_.function(parts_of(head, 3, "(as name sort)")[1]);
    const Term type = scope_.type(head[2], parameters_);
    if (!match(program_.signature[symbol].result, type, types)) {
      fail(head.span, fmt::format("{} cannot have the sort {}", quote(head[1].text), quote(show_sort(type))));
    }
    return symbol;
  }
  if (head[1].is("is") && head.parts.size() == 3 && !scope_.find(head[1])) {
    return scope_.tester(scope_.function(head[2]), head.span);
  }
  const SymbolId symbol = scope_.function(head[1]);
  for (std::uint32_t i = 2; i < head.parts.size(); ++i) types.bind(i - 2, scope_.type(head[i], parameters_));
  return symbol;
}

Typed Translator::call(const Phrase& head, std::span<const Phrase> arguments) {
  Substitution types;
  const SymbolId id = instance(head, types);
  const Symbol& symbol = program_.signature[id];
  if (symbol.arity != arguments.size()) {
    fail(head.span, fmt::format("{} takes {}, but is given {}", quote(symbol.name), count_of(symbol.arity, "argument"),
                                arguments.size()));
  }
  std::vector<Term> operands;
  for (const Phrase& argument : arguments) {
    const Typed operand = expression(argument);
    const Term parameter = symbol.parameters[operands.size()];
    if (!match(parameter, operand.type, types)) {
      fail(argument.span,
           fmt::format("{} cannot take a term of sort {} here", quote(symbol.name), quote(show_sort(operand.type))));
    }
    operands.push_back(operand.term);
  }
  if (std::ranges::any_of(variables_of(symbol.result), [&](Term open) { return !types[open.variable()]; })) {
    fail(head.span, fmt::format("nothing tells the sort of {}", quote(symbol.name)),
         {fmt::format("give its parameters, as in `(_ {} Int)`", symbol.name)});
  }
  return {terms_.apply(copy_for(id, types, head.span), operands), types.apply(terms_, symbol.result)};
}

SymbolId Translator::copy_for(SymbolId function, const Substitution& types, Span use) {
  if (!scope_.instances().is_dependent(function)) return function;
  const Symbol& symbol = program_.signature[function];
  std::uint32_t count = variable_bound(symbol.result);
  for (const Term parameter : symbol.parameters) count = std::max(count, variable_bound(parameter));
  std::vector<Term> instance;
  for (std::uint32_t i = 0; i < count; ++i) {
    if (!fixed_types_ && !types[i].is_ground()) return function;
    instance.push_back(fixed_types_ ? fixed_types_->apply(terms_, types[i]) : types[i]);
  }
  return scope_.instances().copy_of(function, instance, use);
}

Typed Translator::apply(const Phrase& phrase) {
  const Typed function = expression(phrase[1]);
  const std::size_t count = phrase.parts.size() - 2;
  if (!function.type.is(scope_.families().function_type(count).symbol())) {
    fail(phrase[1].span, fmt::format("expected a function of {}, but this has sort {}", count_of(count, "argument"),
                                     quote(show_sort(function.type))));
  }
  std::vector<Term> operands{function.term};
  for (std::size_t i = 0; i < count; ++i) operands.push_back(expression(phrase[i + 2], function.type[i]).term);
  return {terms_.apply(scope_.families().apply(count), operands), function.type[count]};
}

Term Translator::join(Connective connective, std::span<const Term> operands) {
  if (operands.empty()) return terms_.apply(connective == Connective::And ? builtin::kTrue : builtin::kFalse);
  Term joined = operands.back();
  for (std::size_t i = operands.size() - 1; i-- > 0;) {
    joined = terms_.apply(scope_.connective(connective), {operands[i], joined});
  }
  return joined;
}

Typed Translator::logic(const Phrase& phrase) {
  const Term boolean = terms_.apply(builtin::kBool);
  const Phrase& word = phrase[0];
  const auto negated = [&](Term term) { return terms_.apply(scope_.connective(Connective::Not), {term}); };
  if (word.is("not")) return {negated(expression(parts_of(phrase, 2, "(not formula)")[1], boolean).term), boolean};
  std::vector<Term> operands;
  for (const Phrase& operand : phrase.arguments()) operands.push_back(expression(operand, boolean).term);
  if (word.is("and") || word.is("or"))
    return {join(word.is("and") ? Connective::And : Connective::Or, operands), boolean};
  if (operands.size() < 2) fail(phrase.span, quote(word.text) + " takes 2 arguments or more");
  if (word.is("=>")) {
    std::transform(operands.begin(), operands.end() - 1, operands.begin(), negated);
    return {join(Connective::Or, operands), boolean};
  }
  Term parity = operands[0];
  for (const Term operand : std::span(operands).subspan(1))
    parity = terms_.apply(builtin::kNotEqual, {parity, operand});
  return {parity, boolean};
}

Typed Translator::arithmetic(const Phrase& phrase) {
  const Term integer = terms_.apply(builtin::kInt);
  const Phrase& word = phrase[0];
  if (phrase.parts.size() < (word.is("div") || word.is("mod") ? 3 : 2)) {
    fail(phrase.span, quote(word.text) + " needs another argument");
  }
  Term result = expression(phrase[1], integer).term;
  if (word.is("abs")) {
    parts_of(phrase, 2, "(abs number)");
    Definition sign = new_definition();
    sign.arguments = {{{}, terms_.apply(builtin::kBool)}};
    sign.result = integer;
    sign.clauses = {{{terms_.apply(builtin::kTrue)}, terms_.apply(builtin::kSubtract, {terms_.integer(0), result})},
                    {{terms_.apply(builtin::kFalse)}, result}};
    return call_lifted("abs", Origin::If, sign, {terms_.apply(builtin::kLess, {result, terms_.integer(0)})},
                       phrase.span);
  }
  if (word.is("-") && phrase.parts.size() == 2) {
    if (result.is_integer()) return {integer_term(terms_, -integer_value(result)), integer};
    return {terms_.apply(builtin::kSubtract, {terms_.integer(0), result}), integer};
  }
  const SymbolId symbol = std::ranges::find(kOperations, word.text, &Operation::word)->symbol;
  for (const Phrase& part : phrase.parts.subspan(2)) {
    const Term operand = expression(part, integer).term;
    const bool may_differ = (word.is("div") || word.is("mod")) && (!operand.is_integer() || operand.is_negative());
    result = terms_.apply(may_differ ? scope_.euclidean(symbol, phrase.span) : symbol, {result, operand});
  }
  return {result, integer};
}

/// TIP uses the order on type parameters too, so it is taken at any sort.
Typed Translator::comparison(const Phrase& phrase, SymbolId relation) {
  if (phrase.parts.size() < 3) fail(phrase.span, quote(phrase[0].text) + " takes 2 arguments or more");
  const bool is_pairwise = relation == builtin::kNotEqual;
  if (is_pairwise && phrase.arguments().size() > kMostDistinct) {
    fail(phrase.span, fmt::format("`distinct` takes up to {} arguments", kMostDistinct));
  }
  std::vector<Typed> operands;
  std::vector<Term> tests;
  for (const Phrase& part : phrase.arguments()) {
    const Typed next = expression(part, operands.empty() ? Term() : operands[0].type);
    for (std::size_t i = is_pairwise || operands.empty() ? 0 : operands.size() - 1; i < operands.size(); ++i) {
      tests.push_back(terms_.apply(relation, {operands[i].term, next.term}));
    }
    operands.push_back(next);
  }
  return {join(Connective::And, tests), terms_.apply(builtin::kBool)};
}

void Translator::expect(const Phrase& phrase, Term found, Term expected) const {
  if (!expected || found == expected) return;
  fail(phrase.span, fmt::format("expected a term of sort {}, but this has sort {}", quote(show_sort(expected)),
                                quote(show_sort(found))));
}

std::string Translator::show_sort(Term type) const {
  constexpr std::size_t kLongest = 200;
  check_depth();
  if (type.is_variable()) return std::string(parameters_[type.variable()].text);
  const std::string& name = program_.signature[type.symbol()].name;
  if (type.arity() == 0) return name;
  std::string text = "(" + (name == kFunctionTypeName ? "=>" : name);
  if (type.size() > kLongest) return text + " ...)";
  for (const Term argument : type.arguments()) text += " " + show_sort(argument);
  return text + ")";
}

}  // namespace valley::tip
