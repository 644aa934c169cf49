#include "lang/program/declare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "lang/program/foreign_names.hpp"
#include "lang/syntax/token.hpp"

namespace valley {
namespace {

std::uint32_t count(std::span<Syntax* const> parts) { return static_cast<std::uint32_t>(parts.size()); }

bool is_function_type(const Syntax& type) {
  return type.form == Form::Tuple && !type.parts.empty() && type.parts.back()->form == Form::Result;
}

std::string_view key_of(std::string_view name, std::size_t arity) {
  return name == "-" && arity == 1 ? kNegationName : name;
}

void refuse_qualified(const Syntax& name) {
  if (name.form != Form::Qualified) return;
  fail(name.span, fmt::format("{} belongs to another module, and cannot be defined here", quote(name.text)));
}

/// The theory that the attributes of an `op` give to a symbol of this type.
Theory theory_of_attributes(std::span<Syntax* const> attributes, const Symbol& symbol, const Sources& sources) {
  if (attributes.empty()) return Theory::Free;
  bool associates = false;
  bool commutes = false;
  for (const Syntax* attribute : attributes) {
    const Syntax& name = (*attribute)[0];
    if (name.text != "assoc" && name.text != "comm") {
      fail(name.span, fmt::format("unknown attribute {}", quote(name.text)), {"the attributes are `assoc` and `comm`"});
    }
    if (!sources.text((*attribute)[1].span).empty()) {
      fail((*attribute)[1].span, fmt::format("{} takes no value", quote(name.text)), {"write `with assoc, comm`"});
    }
    (name.text == "assoc" ? associates : commutes) = true;
  }
  const Span span = (*attributes[0])[0].span;
  if (!commutes) {
    fail(span, "`assoc` needs `comm` with it", {"for associativity alone, write a rule: `(x * y) * z -> x * (y * z)`"});
  }
  if (symbol.arity != 2 || symbol.parameters[0] != symbol.parameters[1]) {
    fail(span, "a commutative operation takes two arguments of one type");
  }
  if (associates && symbol.result != symbol.parameters[0]) {
    fail(span, "the result of an associative operation has the type of its arguments");
  }
  return associates ? Theory::AssociativeCommutative : Theory::Commutative;
}

}  // namespace

void Declarer::adopt_builtins() {
  const Signature& signature = context_.program.signature;
  for (std::uint32_t i = 0; i <= index_of(builtin::kChoice); ++i) {
    const SymbolId id{i};
    const Symbol& symbol = signature[id];
    if (id == builtin::kNil) continue;
    (symbol.kind == SymbolKind::DataType ? scope_.types : scope_.values).define(symbol.name, id, {});
    if (symbol.fixity) scope_.operators.set_fixity(symbol.name, *symbol.fixity);
  }
}

void Declarer::declare_operators(const Syntax& item) {
  if (item.form == Form::Infix) declare_fixity(item);
  if (item.form != Form::Op && item.form != Form::Data) return;
  for (const Syntax* name : item.form == Form::Op ? item[0].parts : item.parts) {
    if (name->head().form == Form::Operator) scope_.operators.add(name->head().text);
  }
}

void Declarer::declare_fixity(const Syntax& item) {
  if (item[1].text.size() > 1) fail(item[1].span, "a precedence is from 0 to 9");
  const std::string_view word = item[0].text;
  const Fixity fixity{word == "infixl"   ? Associativity::Left
                      : word == "infixr" ? Associativity::Right
                                         : Associativity::None,
                      item[1].text[0] - '0'};
  for (const Syntax* name : item.parts.subspan(2)) {
    refuse_qualified(*name);
    if (const auto [first, is_new] = fixities_.emplace(name->text, name->span); !is_new) {
      fail(name->span, fmt::format("{} has a fixity already", quote(name->text)),
           {fmt::format("the first is at {}", context_.sources.describe(first->second))});
    }
    scope_.operators.set_fixity(name->text, fixity);
  }
}

void Declarer::declare_types(const Syntax& item) {
  if (item.form == Form::Data) declare_type(item[0], SymbolKind::DataType);
  if (item.form != Form::Sort) return;
  for (const Syntax* head : item.parts) declare_type(*head, SymbolKind::Sort);
}

void Declarer::declare_type(const Syntax& head, SymbolKind kind) {
  const Syntax& name = head.head();
  refuse_second(scope_.types, name.text, name.span);
  if (const auto hidden = scope_.types.all().find(name.text); hidden != scope_.types.all().end()) {
    context_.program.signature[hidden->second.symbol].qualifier = hidden->second.module;
  }
  const Symbol type{
      .name = std::string(name.text), .kind = kind, .arity = count(head.arguments()), .file = name.span.file};
  scope_.types.define(name.text, context_.program.signature.add(type), name.span);
}

void Declarer::declare_operations(const Syntax& item) {
  if (item.form == Form::Data) declare_constructors(item);
  if (item.form == Form::Op) declare_signatures(item);
}

void Declarer::declare_constructors(const Syntax& item) {
  TypeVariables variables;
  for (const Syntax* parameter : item[0].arguments()) {
    if (std::ranges::count(variables.names, parameter->text) > 0) {
      fail(parameter->span, fmt::format("the parameter {} is listed twice", quote(parameter->text)));
    }
    variables.names.push_back(parameter->text);
  }
  const SymbolId type = scope_.types.find_own(item[0].head().text)->symbol;
  const Term result = context_.program.terms.apply(type, types_of(item[0].arguments(), variables));
  for (const Syntax* constructor : item.parts.subspan(1)) {
    const Syntax& name = constructor->head();
    if (!name.is_name() && name.form != Form::Numeral) {
      fail(name.span, "a constructor starts with its name", {"as in `data Point = point(Int, Int)`"});
    }
    const SymbolId id = define(name, {.kind = SymbolKind::Constructor,
                                      .arity = count(constructor->arguments()),
                                      .parameters = types_of(constructor->arguments(), variables),
                                      .result = result});
    context_.program.signature[type].constructors.push_back(id);
  }
}

void Declarer::declare_signatures(const Syntax& item) {
  TypeVariables variables{.open = true};
  const Term type = type_of(item[1], variables);
  Symbol symbol{.result = type};
  if (is_function_type(item[1])) {
    symbol.arity = count(item[1].parts) - 1;
    symbol.parameters.assign(type.arguments().begin(), type.arguments().end() - 1);
    symbol.result = type.arguments().back();
  }
  // The names are defined first, so that a fault in the attributes does not make them unknown as well.
  std::vector<SymbolId> defined;
  for (const Syntax* name : item[0].parts) operations_[defined.emplace_back(define(*name, symbol))] = false;
  const Theory theory = theory_of_attributes(item.parts.subspan(2), symbol, context_.sources);
  for (const SymbolId id : defined) context_.program.signature[id].theory = theory;
}

void Declarer::declare_head(const Syntax& item) {
  if (item.form != Form::Rule) return;
  const Syntax& left = item[0];
  const Syntax& name = left.head();
  const bool is_negation = left.form == Form::Negation;
  // Lists have their own syntax, so a rule that starts with `:` is about their constructor and does not hide it.
  if (!is_negation && (!name.is_name() || name.text == ":")) return;
  refuse_qualified(name);
  const std::uint32_t arity = is_negation ? 1 : count(left.arguments());
  if (const Meaning* known = scope_.values.find_own(key_of(name.text, arity))) {
    if (operations_.contains(known->symbol)) operations_[known->symbol] = true;
  } else {
    define(name, {.arity = arity});
  }
}

void Declarer::declare_equation_head(const Syntax& item) {
  if (item.form != Form::Equation || item[0].form != Form::Call) return;
  const Syntax& name = item[0].head();
  if ((name.form == Form::Name || name.form == Form::Operator) && !scope_.values.has(name.text)) {
    define(name, {.arity = count(item[0].arguments())});
  }
}

void Declarer::declare_private(const Syntax& item) {
  if (item.form != Form::Private) return;
  for (const Syntax* name : item.parts) {
    bool found = false;
    for (Meaning* meaning : {scope_.values.find_own(name->text), scope_.values.find_own(key_of(name->text, 1)),
                             scope_.types.find_own(name->text)}) {
      if (meaning != nullptr) found = meaning->is_private = true;
    }
    if (!found) {
      fail(name->span, fmt::format("this file does not define {}", quote(name->text)),
           scope_.values.explain_unknown(name->text));
    }
  }
}

void Declarer::finish() {
  Signature& signature = context_.program.signature;
  for (const auto& [id, heads_rule] : operations_) {
    const Term result = signature[id].result;
    if (heads_rule || result.is_variable() || signature[result.symbol()].kind != SymbolKind::Sort) continue;
    signature[id].kind = SymbolKind::Constructor;
    signature[result.symbol()].constructors.push_back(id);
  }
  if (numeral_types_.empty()) return;
  const auto unary =
      std::ranges::find_if(numeral_types_, [&](SymbolId type) { return context_.numerals.unary(type).has_value(); });
  scope_.numeral_type = unary == numeral_types_.end() ? numeral_types_.front() : *unary;
}

SymbolId Declarer::define(const Syntax& name, Symbol symbol) {
  refuse_qualified(name);
  symbol.name = name.form == Form::Numeral ? without_leading_zeros(name.text) : name.text;
  symbol.file = name.span.file;
  if (symbol.arity == 2 && is_operator_name(name.text)) symbol.fixity = scope_.operators.fixity(name.text);
  const std::string_view key = key_of(name.text, symbol.arity);
  const SymbolId id = context_.program.signature.add(std::move(symbol));
  if (name.form == Form::Numeral) {
    define_numeral(name, id);
  } else {
    refuse_second(scope_.values, key, name.span);
    scope_.values.define(key, id, name.span);
  }
  return id;
}

void Declarer::define_numeral(const Syntax& name, SymbolId constant) {
  const Symbol& symbol = context_.program.signature[constant];
  const Term type = symbol.result;
  const Meaning* own =
      type.is_variable() ? nullptr : scope_.types.find_own(context_.program.signature[type.symbol()].name);
  if (symbol.arity > 0 || own == nullptr || own->symbol != type.symbol() || type.arity() > 0) {
    fail(name.span, "a numeral can only be a constant of one of this file's own types, without parameters");
  }
  if (!context_.numerals.declare(type.symbol(), symbol.name, constant)) {
    fail(name.span, fmt::format("{} is declared twice", quote(name.text)));
  }
  numeral_types_.push_back(type.symbol());
}

void Declarer::refuse_second(Names& names, std::string_view name, Span span) const {
  const Meaning* first = names.find_own(name);
  if (first == nullptr) return;
  fail(span, fmt::format("{} is declared twice", quote(name)),
       {fmt::format("the first time is at {}", context_.sources.describe(first->span))});
}

Term Declarer::type_of(const Syntax& type, TypeVariables& variables) {
  check_depth();
  if (type.form == Form::Result) return type_of(type[0], variables);
  if (type.form != Form::Tuple && type.form != Form::List) return named_type(type, variables);
  const std::vector<Term> parts = types_of(type.parts, variables);
  const SymbolId symbol = type.form == Form::List ? builtin::kList
                          : is_function_type(type)
                              ? context_.families.function_type(parts.size() - 1).symbol()
                              : context_.program.signature[context_.families.tuple(parts.size())].result.symbol();
  return context_.program.terms.apply(symbol, parts);
}

Term Declarer::named_type(const Syntax& type, TypeVariables& variables) {
  const Syntax& name = type.head();
  const bool may_be_variable = type.form == Form::Name;
  if (may_be_variable && std::ranges::count(variables.names, name.text) > 0) return type_variable(name, variables);
  const Meaning* meaning = scope_.types.find(name.text, name.span);
  if (meaning == nullptr) return unknown_type(type, variables);
  const std::uint32_t arity = context_.program.signature[meaning->symbol].arity;
  if (arity != type.arguments().size()) {
    fail(type.span, fmt::format("the type {} takes {}, but is given {}", quote(name.text), count_of(arity, "argument"),
                                type.arguments().size()));
  }
  return context_.program.terms.apply(meaning->symbol, types_of(type.arguments(), variables));
}

/// In a signature it is a variable, though one that looks like the name of a type earns a warning.
Term Declarer::unknown_type(const Syntax& type, TypeVariables& variables) {
  const Syntax& name = type.head();
  const bool may_be_variable = type.form == Form::Name && variables.open;
  Notes notes = name.text.size() > 1 ? scope_.types.explain_unknown(name.text) : Notes();
  if (name.text == "String") notes = {"text has the type `List(Char)`"};
  if (name.text == "Float" || name.text == "Double") notes = {"there is no floating point; whole numbers are `Int`"};
  if (name.text == "Integer" || name.text == "Nat")
    notes = {"whole numbers have the type `Int`; `import nat` adds `Nat`"};
  if (notes.empty() && std::isupper(static_cast<unsigned char>(name.text[0])) != 0) notes = suggest_import(name.text);
  if (!may_be_variable) {
    if (notes.empty()) notes = {"declare it, or list it as a parameter, as in `data Box(a) = box(a)`"};
    fail(name.span, fmt::format("unknown type {}", quote(name.text)), notes);
  }
  if (notes.empty() && name.text[0] >= 'A' && name.text[0] <= 'Z') notes = {"a type is declared by `data` or `sort`"};
  if (!notes.empty()) {
    context_.report.warn(name.span, fmt::format("{} is no known type, so it stands for any type", quote(name.text)),
                         notes);
  }
  return type_variable(name, variables);
}

Term Declarer::type_variable(const Syntax& name, TypeVariables& variables) {
  const auto number =
      static_cast<std::uint32_t>(std::ranges::find(variables.names, name.text) - variables.names.begin());
  if (number == variables.names.size()) variables.names.push_back(name.text);
  return context_.program.terms.variable(number);
}

std::vector<Term> Declarer::types_of(std::span<Syntax* const> types, TypeVariables& variables) {
  std::vector<Term> terms;
  terms.reserve(types.size());
  for (const Syntax* type : types) terms.push_back(type_of(*type, variables));
  return terms;
}

}  // namespace valley
