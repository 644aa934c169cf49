#include "lang/program/families.hpp"

#include <string>

#include "lang/term/subterms.hpp"

namespace valley {
namespace {

std::uint32_t narrow(std::size_t count) { return static_cast<std::uint32_t>(count); }

}  // namespace

SymbolId Families::tuple(std::size_t arity) {
  if (const auto known = tuples_.find(arity); known != tuples_.end()) return known->second;
  Symbol symbol{.name = "tuple", .kind = SymbolKind::DataType, .arity = narrow(arity), .origin = Origin::Tuple};
  const SymbolId type = program_.signature.add(symbol);
  symbol.kind = SymbolKind::Constructor;
  symbol.parameters = first_variables(program_.terms, arity);
  symbol.result = program_.terms.apply(type, symbol.parameters);
  const SymbolId constructor = program_.signature.add(symbol);
  program_.signature[type].constructors = {constructor};
  return tuples_[arity] = constructor;
}

Term Families::function_type(std::size_t arity) {
  Term& type = function_types_[arity];
  if (type) return type;
  const SymbolId symbol = program_.signature.add(
      {.name = std::string(kFunctionTypeName), .kind = SymbolKind::DataType, .arity = narrow(arity + 1)});
  return type = program_.terms.apply(symbol, first_variables(program_.terms, arity + 1));
}

SymbolId Families::apply(std::size_t arity) {
  if (const auto known = applies_.find(arity); known != applies_.end()) return known->second;
  std::vector<Term> parameters = first_variables(program_.terms, arity);
  parameters.insert(parameters.begin(), function_type(arity));
  return applies_[arity] = program_.signature.add({.name = "apply",
                                                   .arity = narrow(arity + 1),
                                                   .builtin = Builtin::Apply,
                                                   .parameters = parameters,
                                                   .result = program_.terms.variable(narrow(arity))});
}

SymbolId Families::closure(SymbolId target) {
  if (const auto known = closures_.find(target); known != closures_.end()) return known->second;
  const Symbol& function = program_.signature[target];
  std::vector<Term> profile = function.parameters;
  profile.push_back(function.result);
  const Term type = program_.terms.apply(function_type(function.arity).symbol(), profile);
  return closures_[target] = program_.signature.add(
             {.name = function.name, .kind = SymbolKind::Closure, .result = type, .target = target});
}

}  // namespace valley
