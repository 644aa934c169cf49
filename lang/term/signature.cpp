#include "lang/term/signature.hpp"

#include <cassert>
#include <utility>

namespace valley {

Signature::Signature(TermStore& terms) {
  using namespace builtin;
  const auto define = [this]([[maybe_unused]] SymbolId id, Symbol symbol) {
    assert(index_of(id) == size());
    add(std::move(symbol));
  };
  const auto type = [&](SymbolId id, const char* name, std::uint32_t arity, std::vector<SymbolId> constructors) {
    define(id, {.name = name, .kind = SymbolKind::DataType, .arity = arity, .constructors = std::move(constructors)});
  };
  const auto operation = [&](SymbolId id, const char* name, Builtin meaning, std::optional<Fixity> fixity,
                             std::vector<Term> parameters, Term result) {
    const auto arity = static_cast<std::uint32_t>(parameters.size());
    define(id, {.name = name,
                .kind = meaning == Builtin::None ? SymbolKind::Constructor : SymbolKind::Function,
                .arity = arity,
                .builtin = meaning,
                .fixity = fixity,
                .parameters = std::move(parameters),
                .result = result});
  };

  type(kInt, "Int", 0, {});
  type(kChar, "Char", 0, {});
  type(kBool, "Bool", 0, {kFalse, kTrue});
  type(kList, "List", 1, {kNil, kCons});

  const Term any = terms.variable(0);
  const Term integer = terms.apply(kInt);
  const Term boolean = terms.apply(kBool);
  const Term list = terms.apply(kList, {any});
  operation(kFalse, "false", Builtin::None, {}, {}, boolean);
  operation(kTrue, "true", Builtin::None, {}, {}, boolean);
  operation(kNil, "[]", Builtin::None, {}, {}, list);
  operation(kCons, ":", Builtin::None, Fixity{Associativity::Right, 5}, {any, list}, list);

  operation(kAdd, "+", Builtin::Add, Fixity{Associativity::Left, 6}, {integer, integer}, integer);
  operation(kSubtract, "-", Builtin::Subtract, Fixity{Associativity::Left, 6}, {integer, integer}, integer);
  operation(kMultiply, "*", Builtin::Multiply, Fixity{Associativity::Left, 7}, {integer, integer}, integer);
  operation(kDivide, "div", Builtin::Divide, {}, {integer, integer}, integer);
  operation(kModulo, "mod", Builtin::Modulo, {}, {integer, integer}, integer);

  const Fixity comparison{Associativity::None, 4};
  operation(kEqual, "==", Builtin::Equal, comparison, {any, any}, boolean);
  operation(kNotEqual, "!=", Builtin::NotEqual, comparison, {any, any}, boolean);
  operation(kLess, "<", Builtin::Less, comparison, {any, any}, boolean);
  operation(kLessEqual, "<=", Builtin::LessEqual, comparison, {any, any}, boolean);
  operation(kGreater, ">", Builtin::Greater, comparison, {any, any}, boolean);
  operation(kGreaterEqual, ">=", Builtin::GreaterEqual, comparison, {any, any}, boolean);

  operation(kChoice, "?", Builtin::Choice, Fixity{Associativity::Right, 0}, {any, any}, any);
  operation(kNumeral, "numeral", Builtin::Numeral, {}, {integer, any}, any);
}

SymbolId Signature::add(Symbol symbol) {
  symbols_.push_back(std::move(symbol));
  return SymbolId{static_cast<std::uint32_t>(symbols_.size() - 1)};
}

const std::vector<SymbolId>& Signature::siblings(SymbolId constructor) const {
  return (*this)[(*this)[constructor].result.symbol()].constructors;
}

std::optional<Peano> Signature::peano(SymbolId symbol) const {
  if ((*this)[symbol].kind != SymbolKind::Constructor) return std::nullopt;
  const std::vector<SymbolId>& both = siblings(symbol);
  if (both.size() != 2) return std::nullopt;
  const Peano type = (*this)[both[0]].arity == 0 ? Peano{both[0], both[1]} : Peano{both[1], both[0]};
  const Symbol& successor = (*this)[type.successor];
  const bool fits =
      (*this)[type.zero].arity == 0 && successor.arity == 1 && successor.parameters[0] == successor.result;
  return fits ? std::optional(type) : std::nullopt;
}

}  // namespace valley
