#include "interp/induct/stand_ins.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "lang/syntax/unicode.hpp"

namespace valley::induct {
namespace {

constexpr int kConstantsOfSort = 4;
constexpr std::u32string_view kFirstCharacters = U"ab";
constexpr std::u32string_view kLastCharacters = U"cdA0 efghijklmnopqrstuvwxyz.\n\u00E9";
/// A chain of types that each hold the next twice has only values that no test could walk through.
constexpr std::uint32_t kLargestLeast = 5000;

class LambdaWriter {
 public:
  LambdaWriter(SortId sort, Catalogue& catalogue)
      : catalogue_(catalogue),
        program_(catalogue.program()),
        terms_(program_.terms),
        sort_(sort),
        type_(catalogue.theory().sorts[sort].type),
        inputs_(type_.arguments().first(type_.arity() - 1)),
        output_(type_.arguments().back()) {}

  void write() {
    add_closure({output_}, terms_.variable(0));
    for (std::uint32_t i = 0; i < inputs_.size(); ++i) {
      if (inputs_[i] == output_) add_closure({}, terms_.variable(i));
    }
    const auto is_comparable = [&](Term type) {
      return catalogue_.theory().sorts[catalogue_.sort(type)].is_comparable;
    };
    if (!std::ranges::all_of(inputs_, is_comparable)) return;
    // It captures a point, its result there, and its result elsewhere.
    const auto count = static_cast<std::uint32_t>(inputs_.size());
    std::vector<Term> captured(inputs_.begin(), inputs_.end());
    captured.insert(captured.end(), {output_, output_});
    const SymbolId choose = add_if();
    Term body = terms_.variable(count);
    for (std::uint32_t i = count; i-- > 0;) {
      const Term test = terms_.apply(builtin::kEqual, {terms_.variable(count + 2 + i), terms_.variable(i)});
      body = terms_.apply(choose, {test, body, terms_.variable(count + 1)});
    }
    add_closure(captured, body);
  }

 private:
  SymbolId add_if() {
    const SymbolId choose = program_.signature.add({.name = "if",
                                                    .arity = 3,
                                                    .origin = Origin::If,
                                                    .parameters = {terms_.apply(builtin::kBool), output_, output_},
                                                    .result = output_,
                                                    .captured = 2});
    for (const SymbolId truth : {builtin::kTrue, builtin::kFalse}) {
      program_.add_rule({.left = terms_.apply(choose, {terms_.apply(truth), terms_.variable(0), terms_.variable(1)}),
                         .right = terms_.variable(truth == builtin::kTrue ? 0 : 1),
                         .variables = {{"a", output_}, {"b", output_}}});
    }
    return choose;
  }

  /// The variables of `body` are those captured, and then the arguments.
  void add_closure(const std::vector<Term>& captured, Term body) {
    Symbol symbol{.name = "lambda", .origin = Origin::Lambda, .parameters = captured, .result = output_};
    symbol.captured = static_cast<std::uint32_t>(captured.size());
    symbol.parameters.insert(symbol.parameters.end(), inputs_.begin(), inputs_.end());
    symbol.arity = static_cast<std::uint32_t>(symbol.parameters.size());
    Rule rule{.right = body};
    std::vector<Term> variables;
    for (std::uint32_t i = 0; i < symbol.arity; ++i) {
      variables.push_back(terms_.variable(i));
      const std::string name =
          i < captured.size() ? fmt::format("c{}", i) : fmt::format("x{}", i - captured.size() + 1);
      rule.variables.push_back({inputs_.size() == 1 && i == captured.size() ? "x" : name, symbol.parameters[i]});
    }
    symbol.target = program_.signature.add(symbol);
    rule.left = terms_.apply(symbol.target, variables);
    program_.add_rule(std::move(rule));

    symbol.kind = SymbolKind::Closure;
    symbol.arity = symbol.captured;
    symbol.parameters = captured;
    symbol.result = type_;
    std::vector<SortId> sorts;
    for (const Term type : captured) sorts.push_back(catalogue_.sort(type));
    const SymbolId closure = catalogue_.operation(program_.signature.add(std::move(symbol)), sorts, sort_);
    catalogue_.theory().sorts[sort_].builders.push_back(closure);
  }

  Catalogue& catalogue_;
  Program& program_;
  TermStore& terms_;
  SortId sort_;
  Term type_;
  std::span<const Term> inputs_;
  Term output_;
};

void add_constants(SortId sort, Catalogue& catalogue) {
  Program& program = catalogue.program();
  const Term type = catalogue.theory().sorts[sort].type;
  std::string name = program.signature[type.symbol()].name;
  if (!name.empty()) name[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(name[0])));
  for (int i = 1; i <= kConstantsOfSort; ++i) {
    const SymbolId constant =
        program.signature.add({.name = fmt::format("{}'{}", name, i), .kind = SymbolKind::Constructor, .result = type});
    program.signature[type.symbol()].constructors.push_back(constant);
    catalogue.theory().sorts[sort].builders.push_back(catalogue.operation(constant, {}, sort));
  }
}

}  // namespace

void add_stand_ins(SortId sort, Catalogue& catalogue) {
  const Sort& described = catalogue.theory().sorts[sort];
  if (described.kind == Sort::Kind::Function) return LambdaWriter(sort, catalogue).write();
  // A type variable can be Int.
  const bool is_opaque = described.kind == Sort::Kind::Abstract || described.kind == Sort::Kind::Parameter;
  if (is_opaque && catalogue.program().signature[described.type.symbol()].file) add_constants(sort, catalogue);
}

void list_characters(Theory& theory) {
  std::unordered_set<char32_t> listed;
  const auto add = [&](char32_t character) {
    if (is_scalar_value(character) && listed.insert(character).second) theory.characters.push_back(character);
  };
  std::ranges::for_each(kFirstCharacters, add);
  for (const int offset : {0, -1, 1}) {
    for (const Term literal : theory.literals) {
      if (literal.is_character()) add(literal.character() + static_cast<char32_t>(offset));
    }
  }
  theory.near_characters = theory.characters.size() + 1;
  std::ranges::for_each(kLastCharacters, add);
  theory.near_characters = std::min(theory.near_characters, theory.characters.size());
}

void find_least_values(Theory& theory) {
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (Sort& sort : theory.sorts) {
      const auto offer = [&](Term value) {
        if (value.size() > kLargestLeast || (sort.least && sort.least.size() <= value.size())) return;
        sort.least = value;
        has_changed = true;
      };
      if (sort.builders.empty())
        offer(sort.type.is(builtin::kChar) ? theory.terms.character('a') : theory.terms.integer(0));
      for (const SymbolId builder : sort.builders) {
        std::vector<Term> fields;
        for (const SortId field : theory[builder].parameters) fields.push_back(theory.sorts[field].least);
        if (std::ranges::count(fields, Term()) == 0) offer(theory.terms.apply(builder, fields));
      }
    }
  }
}

std::vector<bool> inhabited_sorts(const Theory& theory) {
  std::vector<bool> is_inhabited(theory.sorts.size());
  const auto builds = [&](SymbolId builder) {
    return std::ranges::all_of(theory[builder].parameters, [&](SortId field) -> bool { return is_inhabited[field]; });
  };
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (SortId sort = 0; sort < theory.sorts.size(); ++sort) {
      const std::vector<SymbolId>& builders = theory.sorts[sort].builders;
      if (!is_inhabited[sort] && (builders.empty() || std::ranges::any_of(builders, builds)))
        is_inhabited[sort] = has_changed = true;
    }
  }
  return is_inhabited;
}

}  // namespace valley::induct
