#include "interp/induct/catalogue.hpp"

#include <algorithm>
#include <set>

#include "lang/program/families.hpp"
#include "lang/term/substitution.hpp"

namespace valley::induct {
namespace {

constexpr std::uint32_t kLargestType = 200;
constexpr const char* kTooManyTypes = "the claim leads to too many types, or to ever larger ones";

}  // namespace

Catalogue::Catalogue(Problem& problem) : program_(problem.program), theory_(problem.theory) {
  for (std::uint32_t i = 0; i < program_.signature.size(); ++i) {
    const Term result = program_.signature[SymbolId{i}].result;
    if (result && result.is_application() && program_.signature[SymbolId{i}].origin == Origin::Declared &&
        program_.rules_of(SymbolId{i}).empty()) {
      operated_on_.insert(result.symbol());
    }
  }
  for (const SymbolId type : {builtin::kInt, builtin::kChar, builtin::kBool}) sort(program_.terms.apply(type));
  theory_.no = theory_.terms.apply(theory_.sorts[kBoolSort].constructors[0]);
  theory_.yes = theory_.terms.apply(theory_.sorts[kBoolSort].constructors[1]);
}

SortId Catalogue::sort(Term type) {
  const auto first_new = static_cast<SortId>(theory_.sorts.size());
  const SortId id = declare(type);
  for (SortId each = first_new; each < theory_.sorts.size(); ++each) describe(each);
  return id;
}

SortId Catalogue::declare(Term type) {
  if (const auto known = sorts_.find(type); known != sorts_.end()) return known->second;
  if (type.size() > kLargestType || theory_.sorts.size() == kMostSorts) throw Unsuitable(kTooManyTypes);
  const SortId id = sorts_[type] = static_cast<SortId>(theory_.sorts.size());
  Sort& made = theory_.sorts.emplace_back(Sort{.kind = kind_of(type.symbol()), .type = type});
  components_.emplace_back();
  made.is_free = theory_.is_confluent && (made.kind == Sort::Kind::Data || made.kind == Sort::Kind::Literal);
  std::vector<SortId> components;
  if (made.kind == Sort::Kind::Function) {
    for (const Term part : type.arguments()) components.push_back(declare(part));
  } else if (made.kind == Sort::Kind::Data) {
    for (const SymbolId constructor : program_.signature[type.symbol()].constructors) {
      Substitution instance;
      match(program_.signature[constructor].result, type, instance);
      std::vector<SortId> fields;
      for (const Term field : program_.signature[constructor].parameters) {
        fields.push_back(declare(instance.apply(program_.terms, field)));
      }
      components.insert(components.end(), fields.begin(), fields.end());
      made.constructors.push_back(operation(constructor, fields, id));
      made.is_free = made.is_free && program_.is_free(constructor);
    }
    made.builders = made.constructors;
  }
  components_[id] = std::move(components);
  return id;
}

Sort::Kind Catalogue::kind_of(SymbolId type) const {
  const Symbol& symbol = program_.signature[type];
  if (type == builtin::kInt || type == builtin::kChar) return Sort::Kind::Literal;
  if (symbol.name == kFunctionTypeName && !symbol.file) return Sort::Kind::Function;
  if (symbol.kind == SymbolKind::DataType && !symbol.constructors.empty()) return Sort::Kind::Data;
  return operated_on_.contains(type) ? Sort::Kind::Abstract : Sort::Kind::Parameter;
}

void Catalogue::describe(SortId id) {
  std::set<SortId> parts;
  for (std::vector<SortId> pending = components_[id]; !pending.empty();) {
    const SortId next = pending.back();
    pending.pop_back();
    if (parts.insert(next).second) pending.insert(pending.end(), components_[next].begin(), components_[next].end());
  }
  const auto is_ordered = [&](SortId part) {
    return theory_.sorts[part].is_free || (theory_.is_confluent && theory_.sorts[part].kind == Sort::Kind::Parameter);
  };
  Sort& described = theory_.sorts[id];
  described.parts.assign(parts.begin(), parts.end());
  described.is_recursive = parts.contains(id);
  described.is_comparable = is_ordered(id) && std::ranges::all_of(parts, is_ordered);
}

SymbolId Catalogue::operation(SymbolId source, std::span<const SortId> parameters, SortId result) {
  std::vector<Term> profile{theory_.variable(index_of(source), result)};
  for (const SortId parameter : parameters) profile.push_back(theory_.variable(0, parameter));
  const SymbolId next{static_cast<std::uint32_t>(theory_.operators.size())};
  const auto [known, is_new] = operators_.emplace(theory_.terms.apply(Theory::kTuple, profile), next);
  if (!is_new) return known->second;
  if (theory_.operators.size() == kMostOperators || index_of(source) >= UINT32_MAX / kMostSorts) {
    throw Unsuitable(kTooManyTypes);
  }
  const Symbol& symbol = program_.signature[source];
  const bool is_listed = symbol.kind == SymbolKind::Constructor && theory_.sorts[result].kind != Sort::Kind::Abstract;
  theory_.operators.push_back({.role = is_listed                            ? Operator::Role::Constructor
                                       : symbol.kind == SymbolKind::Closure ? Operator::Role::Closure
                                                                            : Operator::Role::Function,
                               .source = source,
                               .builtin = symbol.builtin,
                               .parameters = {parameters.begin(), parameters.end()},
                               .result = result});
  return next;
}

Term Catalogue::compare(SymbolId relation, Term left, Term right) {
  const std::vector<SortId> both(2, theory_.sort_of(left));
  return theory_.terms.apply(operation(relation, both, kBoolSort), {left, right});
}

Term Catalogue::new_parameter() {
  return program_.terms.apply(program_.signature.add({.name = "a", .kind = SymbolKind::DataType}));
}

}  // namespace valley::induct
