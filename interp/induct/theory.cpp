#include "interp/induct/theory.hpp"

#include <algorithm>
#include <unordered_map>

#include "lang/term/deep_stack.hpp"
#include "lang/term/substitution.hpp"
#include "lang/term/subterms.hpp"

namespace valley::induct {

std::vector<Term> Law::terms() const {
  std::vector<Term> all{left, right};
  for (const Equality& condition : conditions) all.insert(all.end(), {condition.left, condition.right});
  return all;
}

Theory::Theory() {
  sorts.reserve(kMostSorts);
  operators.reserve(kMostOperators);
  operators.emplace_back();  // kTuple
}

SymbolId Theory::find(Builtin builtin, SortId sort) const {
  const auto found = std::ranges::find_if(
      operators, [&](const Operator& each) { return each.builtin == builtin && each.parameters[0] == sort; });
  return found == operators.end() ? kTuple : SymbolId{static_cast<std::uint32_t>(found - operators.begin())};
}

SortId Theory::sort_of(Term term) const {
  if (term.is_application()) return head(term).result;
  if (term.is_variable()) return term.variable() % kMostSorts;
  return term.is_integer() ? kIntSort : kCharSort;
}

bool Theory::has_least_fields(SymbolId builder) const {
  return std::ranges::all_of((*this)[builder].parameters,
                             [&](SortId field) { return static_cast<bool>(sorts[field].least); });
}

bool Theory::is_pattern(Term term) const {
  check_depth();
  return term.is_variable() ||
         (is_constructed(term) && std::ranges::all_of(term.arguments(), [&](Term part) { return is_pattern(part); }));
}

bool Theory::is_value(Term term) const {
  check_depth();
  return is_value(term, std::ranges::all_of(term.arguments(), [&](Term argument) { return is_value(argument); }));
}

bool Theory::is_value(Term term, bool arguments_are_values) const {
  if (!term.is_application()) return true;
  const Builtin builtin = head(term).builtin;
  const bool divides = builtin == Builtin::Divide || builtin == Builtin::Modulo;
  return arguments_are_values && (divides ? term[1].is_integer() && !term[1].magnitude().empty() : head(term).is_total);
}

Term Theory::instantiate(Term term, std::span<const Term> binding) {
  if (term.is_ground()) return term;
  if (term.is_variable())
    return place_of(term) < binding.size() && binding[place_of(term)] ? binding[place_of(term)] : term;
  return map_arguments(terms, term, [&](Term argument) { return instantiate(argument, binding); });
}

Term Theory::open(SymbolId constructor, std::uint32_t& next_place) {
  std::vector<Term> fields;
  for (const SortId sort : (*this)[constructor].parameters) fields.push_back(variable(next_place++, sort));
  return terms.apply(constructor, fields);
}

Term Theory::replace(Term term, Term part, Term replacement) {
  if (term == part) return replacement;
  if (term.size() <= part.size() || term.arity() == 0) return term;
  return map_arguments(terms, term, [&](Term argument) { return replace(argument, part, replacement); });
}

Law Theory::canonical(Law law) {
  std::unordered_map<Term, Term> renamed;
  law.variables = variables_of(key_of(law));
  for (Term& each : law.variables) {
    const Term old = each;
    each = variable(renamed.size(), sort_of(old));
    renamed.emplace(old, each);
  }
  return transformed(std::move(law),
                     [&](Term term) { return map_variables(terms, term, [&](Term old) { return renamed.at(old); }); });
}

bool Theory::match(Term pattern, Term subject, std::span<Term> binding) const {
  if (pattern.is_ground()) return pattern == subject;
  if (pattern.is_variable()) {
    Term& bound = binding[place_of(pattern)];
    if (!bound) bound = subject;
    return bound == subject;
  }
  check_depth();
  if (!subject.is(pattern.symbol()) || subject.arity() != pattern.arity()) return false;
  for (std::size_t i = 0; i < pattern.arity(); ++i) {
    if (!match(pattern[i], subject[i], binding)) return false;
  }
  return true;
}

}  // namespace valley::induct
