#include "interp/api/inspection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "interp/complete/typing.hpp"
#include "lang/program/axioms.hpp"
#include "lang/program/families.hpp"
#include "lang/program/show.hpp"
#include "lang/syntax/token.hpp"
#include "lang/term/subterms.hpp"

namespace valley::api {
namespace {

Heading::Kind kind_of_heading(Statement::Kind kind) {
  switch (kind) {
    case Statement::Kind::Eval: return Heading::Kind::Eval;
    case Statement::Kind::Assert: return Heading::Kind::Assert;
    case Statement::Kind::Solve: return Heading::Kind::Solve;
    case Statement::Kind::Complete: return Heading::Kind::Complete;
    case Statement::Kind::Prove: return Heading::Kind::Prove;
    case Statement::Kind::Check: break;
  }
  return Heading::Kind::Check;
}

/// Not what loading has made up.
bool can_be_named(const Symbol& symbol) {
  return symbol.origin == Origin::Declared && symbol.kind != SymbolKind::Closure && symbol.name != kFunctionTypeName &&
         symbol.builtin != Builtin::Apply && symbol.builtin != Builtin::Numeral;
}

/// Shows types with their parameters named `a`, `b`, ... in the order in which they come.
class TypeNamer {
 public:
  explicit TypeNamer(const valley::Program& program) : signature_(program.signature), terms_(&program.terms) {}

  std::string operator()(Term type, bool is_part = false) {
    for (const Term parameter : variables_of(type)) names_.try_emplace(parameter, terms_.variable(names_.size()));
    const std::string text = show_type(signature_, map_variables(terms_, type, [&](Term t) { return names_.at(t); }));
    const bool is_function = type.is_application() && signature_[type.symbol()].name == kFunctionTypeName;
    return is_part && is_function ? "(" + text + ")" : text;
  }

  std::string list(std::span<const Term> types) {
    std::vector<std::string> texts;
    for (const Term type : types) texts.push_back((*this)(type, true));
    return fmt::format("{}", fmt::join(texts, ", "));
  }

  TermStore& terms() { return terms_; }

 private:
  const Signature& signature_;
  TermStore terms_;
  std::unordered_map<Term, Term> names_;
};

std::string declaration_of_type(const valley::Program& program, SymbolId id) {
  const Symbol& type = program.signature[id];
  const bool is_sort = type.kind == SymbolKind::Sort;
  TypeNamer namer(program);
  const std::vector<Term> parameters = first_variables(namer.terms(), type.arity);
  std::string text = (is_sort ? "sort " : "data ") + namer(namer.terms().apply(id, parameters));
  for (std::size_t i = 0; !is_sort && i < type.constructors.size(); ++i) {
    const Symbol& constructor = program.signature[type.constructors[i]];
    text += (i == 0 ? " = " : " | ") + show_name(program, type.constructors[i]);
    if (constructor.arity > 0) text += "(" + namer.list(constructor.parameters) + ")";
  }
  return text;
}

std::string declaration_of_operation(const valley::Program& program, SymbolId id) {
  const Symbol& symbol = program.signature[id];
  TypeNamer namer(program);
  std::string text = "op " + show_name(program, id);
  if (!symbol.result) return text;
  text += symbol.parameters.empty() ? " :: " : " :: " + namer.list(symbol.parameters) + " -> ";
  text += namer(symbol.result, true);
  if (symbol.theory == Theory::Free) return text;
  return text + (symbol.theory == Theory::Associative   ? " with assoc"
                 : symbol.theory == Theory::Commutative ? " with comm"
                                                        : " with assoc, comm");
}

bool holds_symbol(const Rule& equation, SymbolId symbol) {
  const auto is_it = [&](Term part) { return part.is(symbol); };
  return std::ranges::any_of(terms_of(equation), [&](Term side) { return has_subterm(side, is_it); });
}

}  // namespace

Heading heading_of(const Statement& statement, const Sources& sources) {
  const Location location = sources.locate(statement.span);
  return {kind_of_heading(statement.kind), sources.name(statement.span.file), location.line, location.column,
          std::string(sources.text(statement.span))};
}

Typing typing_of(const valley::Program& program, const Statement& eval) {
  TypeNamer namer(program);
  prover::Typing types(program.signature, namer.terms());
  const Term type = types.type_of(eval.left);
  Typing typing{namer(types.resolve(type))};
  for (const Term unknown : variables_of(eval.left)) {
    typing.unknowns.push_back({eval.variables[unknown.variable()].name, namer(types.resolve(types.type_of(unknown)))});
  }
  return typing;
}

std::optional<SymbolId> find_standard(const valley::Program& program, std::string_view name) {
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    if (program.signature[SymbolId{i}].name == name && program.is_standard(SymbolId{i})) return SymbolId{i};
  }
  return std::nullopt;
}

std::vector<std::string> names_in(const valley::Program& program) {
  std::set<std::string> names;
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    const Symbol& symbol = program.signature[SymbolId{i}];
    if (can_be_named(symbol) && symbol.qualifier.empty() && is_plain_name(symbol.name)) names.insert(symbol.name);
  }
  return {names.begin(), names.end()};
}

std::vector<Definition> definitions_named(std::string_view name, const valley::Program& program,
                                          const valley::Program& loaded, const Sources& sources) {
  // A rule that `complete` made has the place of that statement.
  std::set<std::pair<std::uint32_t, std::uint32_t>> written;
  for (const auto* clauses : {&loaded.rules(), &loaded.equations}) {
    for (const Rule& clause : *clauses) written.emplace(clause.span.file, clause.span.end);
  }
  const auto place_of = [&](Span span) {
    if (!written.contains({span.file, span.end})) return std::string();
    return fmt::format("{}:{}", sources.name(span.file), sources.locate(span).line);
  };
  std::vector<Definition> definitions;
  for (std::uint32_t i = 0; i < program.signature.size(); ++i) {
    const SymbolId id{i};
    const Symbol& symbol = program.signature[id];
    const std::string module = symbol.qualifier.empty() ? "" : symbol.qualifier + '.';
    if (!can_be_named(symbol) || name != module + symbol.name) continue;
    const bool is_type = symbol.kind == SymbolKind::DataType || symbol.kind == SymbolKind::Sort;
    Definition definition{is_type ? declaration_of_type(program, id) : declaration_of_operation(program, id),
                          i <= index_of(builtin::kNumeral)};
    for (const std::uint32_t place : program.rules_of(id)) {
      const Rule& rule = program.rules()[place];
      definition.clauses.push_back({show_rule(program, rule), place_of(rule.span)});
    }
    for (const Rule& equation : program.equations) {
      if (holds_symbol(equation, id))
        definition.clauses.push_back({show_equation(program, equation), place_of(equation.span)});
    }
    definitions.push_back(std::move(definition));
  }
  return definitions;
}

}  // namespace valley::api
